# shellcheck shell=bash
# The real qcron 1.0, built from its commit, for the tests of updates. Sourced after sandbox.sh.
# shellcheck disable=SC2154 # sandbox.sh sets root, build and sandbox

released_commit=46a78340ad764ce6ad933c633be4119355022dda
released_last_server=18

# Unpacks the commit under build/, once for all servers. Fails where git lacks it, as in an archive.
unpack_release() {
    local archive=$root/build/$released_commit.tar
    # The checkout may belong to another user, as it does for root in a container.
    [ -e "$archive" ] || {
        git -c safe.directory="$root" -C "$root" archive --output="$archive.$$" "$released_commit" 2>/dev/null &&
            mv "$archive.$$" "$archive"
    } || { rm -f "$archive.$$" && return 1; }
    mkdir -p "$1"
    tar -x --no-same-owner -C "$1" -f "$archive"
}

# Puts 1.0's installed files and its regression suite in the sandbox's folder "released". Where 1.0
# is not to be had, the file "released/missing" says why, and the tests skip.
add_release_to_sandbox() {
    local source=$build/released lock
    mkdir "$sandbox/released"
    exec {lock}>"$build/lock"
    flock "$lock"
    if [ "${build##*/pg}" -gt "$released_last_server" ]; then
        echo "qcron 1.0 does not compile on PostgreSQL ${build##*/pg}" >"$sandbox/released/missing"
    elif [ -e "$source/Makefile" ] || unpack_release "$source"; then
        # These tests measure no speed, and unoptimized code is built in a third of the time.
        MAKEFLAGS='' make -s -j"$(nproc)" -C "$source" PG_CONFIG="$PG_CONFIG" with_llvm=no COPT=-O0 \
            DESTDIR=tree install >&2
        cp -R "$source"/{tree,sql,expected} "$sandbox/released"
    else
        echo "git does not have qcron 1.0's commit here" >"$sandbox/released/missing"
    fi
    exec {lock}>&-
    give_sandbox_to_server_user
}

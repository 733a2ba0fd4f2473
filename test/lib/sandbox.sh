# shellcheck shell=bash
# Throwaway PostgreSQL servers for the scripts under test/, which source this file.
#
# qcron is installed into a private copy of the PostgreSQL tree under build/. A run works on its
# own copy of that in a temporary folder, the sandbox: the server's user may be unable to read the
# checkout, and a rebuild must not change the library under a running server.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
PG_CONFIG=${PG_CONFIG:-pg_config}

die() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# Runs a command as the user that owns the sandbox: the caller, or nobody in place of root.
as_server_user() {
    if [ "$EUID" -eq 0 ]; then
        (
            [[ $PWD == "$sandbox"* ]] || cd "$sandbox" || exit
            HOME=$sandbox USER=nobody LOGNAME=nobody \
                exec setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups "$@"
        )
    else
        "$@"
    fi
}

# Sets bindir, pkglibdir and sharedir of the installed PostgreSQL, and the build folder for it.
find_postgres() {
    PG_CONFIG=$(command -v "$PG_CONFIG") || die "found no pg_config: run test/setup, or set PG_CONFIG"
    [[ $PG_CONFIG == /* ]] || PG_CONFIG=$PWD/$PG_CONFIG
    bindir=$("$PG_CONFIG" --bindir)
    pkglibdir=$("$PG_CONFIG" --pkglibdir)
    sharedir=$("$PG_CONFIG" --sharedir)
    build=$root/build/pg$("$PG_CONFIG" --version | sed -E 's/^[^0-9]*([0-9]+).*/\1/')
}

# Copies PostgreSQL and its extensions under the folder $1. The server finds its files relative to
# its binary, so the paths keep their shape.
copy_postgres() {
    local file libdir files=()
    libdir=$("$PG_CONFIG" --libdir)
    for file in "$bindir"/{postgres,psql,pgbench,pg_*,*db,*user} "$pkglibdir"/* "$sharedir"/* \
        "$libdir"/libpq.so.*; do
        case ${file##*/} in
            bitcode | man | *.a) ;;
            *) [ ! -e "$file" ] || files+=("$file") ;;
        esac
    done
    mkdir -p "$1"
    cp -RPu --preserve=timestamps --parents "${files[@]}" "$1"
}

# Builds qcron and installs it into the private tree.
install_privately() {
    copy_postgres "$build/tree"
    MAKEFLAGS='' make -s -j"$(nproc)" -C "$build" -f ../../Makefile srcdir=../.. VPATH= \
        PG_CONFIG="$PG_CONFIG" with_llvm=no DESTDIR=tree install >&2
    # Beside the tree, which may have the real pg_cron. Tests swap the two in copies of their own.
    MAKEFLAGS='' make -s -C "$build" -f ../../Makefile srcdir=../.. VPATH= \
        PG_CONFIG="$PG_CONFIG" with_llvm=no DESTDIR=tree/stand-in install-pg-cron >&2
}

# Makes an empty sandbox that goes when the script ends, and hides the caller's own servers.
make_sandbox() {
    find_postgres
    trap remove_sandbox EXIT
    trap 'exit 129' HUP
    trap 'exit 130' INT
    trap 'exit 141' PIPE
    trap 'exit 143' TERM
    # Not TMPDIR, which may be closed to the server's user or too long for a socket's path.
    sandbox=$(mktemp -d /tmp/qcron.XXXXXX)
    unset PGHOSTADDR PGSERVICE PGOPTIONS PGDATA PGSSLMODE PGTZ PGDATESTYLE PGCLIENTENCODING
    export PGHOST=$sandbox PGPORT=5432 TMPDIR=$sandbox
    export PATH=$sandbox/tree$bindir:$PATH
    LD_LIBRARY_PATH=$sandbox/tree$("$PG_CONFIG" --libdir)${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    export LD_LIBRARY_PATH
}

give_sandbox_to_server_user() {
    [ "$EUID" -ne 0 ] || chown -hR nobody: "$sandbox"
}

# Makes a sandbox with PostgreSQL and a fresh build of qcron, and copies of the named paths of the
# checkout.
open_sandbox() {
    local lock
    make_sandbox
    mkdir -p "$build"
    exec {lock}>"$build/lock"
    flock "$lock"
    install_privately
    cp -RP "$build/tree" "$sandbox/tree"
    exec {lock}>&-
    [ $# -eq 0 ] || (cd "$root" && cp -RL --parents "$@" "$sandbox")
    give_sandbox_to_server_user
}

# Starts a cluster with the settings given as NAME=VALUE, and points the PG* variables at it. It
# listens on a socket in the sandbox; TCP, if a setting turns it on, needs PGPASSWORD.
start_cluster() {
    local setting
    PGDATA=$(as_server_user mktemp -d "$sandbox/data.XXX")
    PGPASSWORD=$(od -An -N16 -tx1 /dev/urandom | tr -d ' ')
    export PGDATA PGPASSWORD PGUSER=postgres PGDATABASE=postgres
    echo "$PGPASSWORD" | as_server_user tee "$sandbox/password" >/dev/null
    LC_ALL=C as_server_user initdb --no-sync --no-locale --encoding=UTF8 --username=postgres \
        --auth-local=trust --auth-host=scram-sha-256 --pwfile="$sandbox/password" >/dev/null
    for setting in listen_addresses= "unix_socket_directories=$sandbox" timezone=UTC "$@"; do
        echo "${setting%%=*} = '${setting#*=}'"
    done >>"$PGDATA/postgresql.conf"
    control_cluster start
}

# Runs pg_ctl on the cluster: start, stop, restart.
control_cluster() {
    LC_ALL=C as_server_user pg_ctl --silent --log="$sandbox/server.log" "$@" </dev/null && return
    tail "$sandbox/server.log" >&2
    return 1
}

# Prints a loopback port that nothing listens on.
free_port() {
    perl -MIO::Socket::INET -e 'print IO::Socket::INET->new(LocalAddr => "127.0.0.1", Listen => 1)->sockport'
}

# Stops every server in the sandbox, keeps the logs under the build folder, and removes the rest.
remove_sandbox() {
    local file pid
    trap '' HUP INT PIPE TERM
    set +e
    [ -d "${sandbox:-}" ] || return
    while read -r file; do
        # A killed server leaves its file behind, and its number may since have gone to another.
        pid=$(head -n 1 "$file")
        [ "$(as_server_user readlink "/proc/$pid/cwd")" != "${file%/*}" ] ||
            as_server_user pg_ctl --silent --pgdata="${file%/*}" --mode=immediate stop
    done < <(find "$sandbox" -name postmaster.pid)
    mkdir -p "$build/log"
    for file in "$sandbox"/{server.log,tmp_check/log/*,out/*}; do
        [ ! -e "$file" ] || cp -R "$file" "$build/log"
    done
    rm -rf "$sandbox"
}

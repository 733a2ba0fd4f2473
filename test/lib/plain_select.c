/*
 * plain_select.c
 *		Preloaded ahead of libfaketime, so that it does not wrap select().
 *
 * libfaketime tells the real time while it is inside select().  PostgreSQL 15 forks its workers
 * from signal handlers that interrupt that call, so they would keep the real time for good.
 */
#include <dlfcn.h>
#include <sys/select.h>

static __typeof__(select) *library_select;

__attribute__((constructor)) static void
find_library_select(void)
{
	library_select = (__typeof__(select) *) dlsym(dlopen("libc.so.6", RTLD_LAZY), "select");
}

int
select(int nfds, fd_set *readfds, fd_set *writefds, fd_set *exceptfds, struct timeval *timeout)
{
	return library_select(nfds, readfds, writefds, exceptfds, timeout);
}

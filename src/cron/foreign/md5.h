/*
 * md5.h
 *		The MD5 digest of RFC 1321, from which Jenkins draws its times.
 *
 * The server's own comes from OpenSSL, which refuses it in FIPS mode.  This one
 * protects nothing, so it must work there too.
 */
#ifndef QCRON_CRON_FOREIGN_MD5_H
#define QCRON_CRON_FOREIGN_MD5_H

#include <stddef.h>
#include <stdint.h>

#define CRON_MD5_SIZE 16

extern void cron_md5(const char *data, size_t length, uint8_t digest[CRON_MD5_SIZE]);

#endif

/*
 * zone.c
 *		Which names are time zones.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/memutils.h"

#include "type/cronexpr.h"
#include "type/legacy_zones.h"
#include "type/windows_zones.h"
#include "type/zone.h"
#include "type/zone_table.h"

PG_FUNCTION_INFO_V1(cronexpr_zone_is_valid);

typedef struct ZoneName
{
	const char *text; /* not terminated */
	size_t length;
} ZoneName;

/* Only valid names are kept, once whatever their case, so the cache is bounded. */
typedef struct NamedZone
{
	ZoneName name;
	CronZone *zone;
	char status;
} NamedZone;

/* Ignores case.  Names differ at their ends far more than at their starts. */
static inline uint32
hash_name(ZoneName name)
{
	uint64 tail = 0;

	if (name.length >= sizeof(tail))
		memcpy(&tail, name.text + name.length - sizeof(tail), sizeof(tail));
	else
	{
		for (size_t i = 0; i < name.length; i++)
			tail = tail << 8 | (uint8) name.text[i];
	}
	tail = (tail | UINT64CONST(0x2020202020202020)) + name.length;
	return (uint32) (((tail ^ tail >> 32) * UINT64CONST(0x9E3779B97F4A7C15)) >> 32);
}

static inline bool
same_name(ZoneName a, ZoneName b)
{
	return a.length == b.length &&
		   (memcmp(a.text, b.text, a.length) == 0 || pg_strncasecmp(a.text, b.text, a.length) == 0);
}

#define SH_PREFIX zonenames
#define SH_ELEMENT_TYPE NamedZone
#define SH_KEY_TYPE ZoneName
#define SH_KEY name
#define SH_HASH_KEY(table, key) hash_name(key)
#define SH_EQUAL(table, a, b) same_name(a, b)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

static zonenames_hash *named_zones = NULL;

/* These files are links that each machine sets for itself. */
static bool
is_machine_zone(const char *name)
{
	const char *slash = strrchr(name, '/');
	const char *base = slash == NULL ? name : slash + 1;

	return pg_strcasecmp(base, "localtime") == 0 || pg_strcasecmp(base, "posixrules") == 0;
}

/* The zone that pg_timezone_names lists under this name, or NULL. */
static pg_tz *
load_listed_zone(ZoneName name)
{
	char file[TZ_STRLEN_MAX + 1];
	pg_tz *tz;

	if (name.length == 0 || name.length >= TZ_STRLEN_MAX)
		return NULL;

	snprintf(file, sizeof(file), ":%.*s", (int) name.length, name.text);
	if (is_machine_zone(file + 1))
		return NULL;

	/*
	 * After a colon the server takes only a zone file, never a POSIX rule such as
	 * UTC+3.  But it caches that spelling apart, at 23 kB a zone, so a name that
	 * cannot be a rule goes without.
	 */
	tz = pg_tzset(strpbrk(file + 1, ":0123456789") != NULL ? file : file + 1);
	return tz != NULL && pg_tz_acceptable(tz) ? tz : NULL;
}

static pg_noinline CronZone *
add_named_zone(ZoneName name)
{
	pg_tz *tz = load_listed_zone(name);
	CronZone *zone;
	bool found;

	if (tz == NULL)
		return NULL;
	zone = cronexpr_zone_table(tz);
	if (named_zones == NULL)
		named_zones = zonenames_create(TopMemoryContext, 64, NULL);
	name.text = pg_get_timezone_name(tz);
	name.length = strlen(name.text);
	zonenames_insert(named_zones, name, &found)->zone = zone;
	return zone;
}

static inline CronZone *
find_named_zone(ZoneName name)
{
	NamedZone *entry = named_zones == NULL ? NULL : zonenames_lookup(named_zones, name);

	return likely(entry != NULL) ? entry->zone : add_named_zone(name);
}

static const char *
zone_hint(const char *name)
{
	const char *legacy = legacy_zone_hint(name);
	const char *iana_name = windows_zone_iana_name(name);

	if (legacy != NULL)
		return legacy;
	if (iana_name != NULL)
		return psprintf("That is how Windows names a zone. Use its IANA name, such as \"%s\".",
						iana_name);
	if (is_machine_zone(name))
		return "It differs from one machine to the next. Name the zone itself, such as \"Europe/Berlin\".";
	if (strpbrk(name, "0123456789") != NULL)
		return "PostgreSQL reads the sign of an offset the opposite way from most people. Use a name from pg_timezone_names, such as \"Europe/Istanbul\", or \"Etc/GMT-3\" for three hours ahead of UTC.";
	return "Use a name from pg_timezone_names, such as \"America/New_York\" or \"UTC\".";
}

static pg_noinline void
refuse_zone(const text *name)
{
	char *quoted = cronexpr_quotable(name);

	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("time zone \"%s\" not recognized", quoted), errhint("%s", zone_hint(quoted)));
}

CronZone *
cronexpr_zone_lookup(const char *name)
{
	return find_named_zone((ZoneName){name, strlen(name)});
}

CronZone *
cronexpr_zone(const char *name)
{
	CronZone *zone = cronexpr_zone_lookup(name);

	if (zone == NULL)
		refuse_zone(cstring_to_text(name));
	return zone;
}

CronZone *
cronexpr_session_zone(void)
{
	static pg_tz *tz = NULL;
	static CronZone *zone = NULL;

	if (tz != session_timezone)
	{
		zone = cronexpr_zone_table(session_timezone);
		tz = session_timezone;
	}
	return zone;
}

const char *
cronexpr_zone_name(const CronZone *zone)
{
	return pg_get_timezone_name(cronexpr_zone_source(zone));
}

bool
cronexpr_zone_is_named(const CronZone *zone)
{
	return cronexpr_zone_lookup(cronexpr_zone_name(zone)) != NULL;
}

static inline CronZone *
find_zone_by_text(const text *name)
{
	return find_named_zone((ZoneName){VARDATA_ANY(name), VARSIZE_ANY_EXHDR(name)});
}

CronZone *
cronexpr_zone_from_text(Datum name)
{
	const text *plain = cronexpr_detoast(name);
	CronZone *zone = find_zone_by_text(plain);

	if (unlikely(zone == NULL))
		refuse_zone(plain);
	return zone;
}

Datum
cronexpr_zone_is_valid(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(find_zone_by_text(PG_GETARG_TEXT_PP(0)) != NULL);
}

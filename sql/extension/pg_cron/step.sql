\echo Use "ALTER EXTENSION pg_cron UPDATE" to load this file. \quit

-- qcron's stand-in for pg_cron has the same objects in every version.

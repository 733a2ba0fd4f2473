\echo Use "ALTER EXTENSION qcron UPDATE" to load this file. \quit

\echo Use "ALTER EXTENSION qcron_compat UPDATE" to load this file. \quit

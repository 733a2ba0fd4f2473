-- Prints the statements that lay traps in schema public for :'words', :'calls' and :'operators', the names that the
-- scripts use.  Run it where the extensions are installed, to learn their functions.
--
-- The server prefers a user's function or operator to its own if that fits the arguments better, and reads
-- name('text') as a cast if there is such a type.  So each name gets a domain, and an overload for each type that the
-- real one takes by a cast or as "any".  A trap warns and then does the real work, so that a script goes on.
SET search_path = pg_catalog;
SET client_min_messages = error;

-- The types that an expression in the scripts can have: those named, and those of the columns of the tables named.
CREATE TEMP TABLE operand AS
SELECT t.oid::regtype AS type FROM pg_type t
WHERE typtype IN ('b', 'r') AND typnamespace <> 'information_schema'::regnamespace
  AND (ARRAY[typname::text, format_type(t.oid, NULL)] && :'words'::text[]
       OR t.oid IN (SELECT atttypid FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
                    WHERE relname = ANY (:'words') AND attnum > 0));

CREATE TEMP TABLE fit (parameter, argument) AS
SELECT type, type FROM operand
UNION SELECT casttarget, type FROM operand JOIN pg_cast ON castsource = type AND castcontext = 'i'
UNION SELECT t.oid, type FROM operand, pg_type t WHERE typtype = 'p' AND starts_with(typname, 'any');

-- The type of an expression, which is not evaluated, or NULL if the server refuses it.
CREATE FUNCTION pg_temp.type_of(expression text) RETURNS regtype LANGUAGE plpgsql AS $$
DECLARE
    result regtype;
BEGIN
    EXECUTE format('SELECT pg_typeof((SELECT %s WHERE false))', expression) INTO result;
    RETURN result;
EXCEPTION WHEN OTHERS THEN
    RETURN NULL;
END $$;

CREATE FUNCTION pg_temp.trap(name text, arguments regtype[], result regtype, work text) RETURNS text
RETURN format('CREATE FUNCTION public.%I(%s) RETURNS %s LANGUAGE plpgsql SET search_path = pg_catalog AS %L',
              name, array_to_string(arguments, ', '), result,
              format('BEGIN RAISE WARNING %L; RETURN %s; END', 'trap sprung: ' || name, work));

-- Each way to call a function: with or without its defaults, and with up to three variadic arguments.
CREATE TEMP TABLE signature AS
SELECT DISTINCT pronamespace::regnamespace AS schema, proname AS name,
       ARRAY(SELECT CASE WHEN provariadic <> 0 AND n >= pronargs THEN provariadic ELSE proargtypes[n - 1] END::regtype
             FROM generate_series(1, count) n) AS parameters
FROM pg_proc, generate_series(pronargs - pronargdefaults, pronargs + CASE provariadic WHEN 0 THEN 0 ELSE 2 END) count
WHERE proname = ANY (:'calls') AND pronamespace IN ('pg_catalog'::regnamespace, 'public'::regnamespace);

-- One argument varies at a time.  The others are as declared, or text where any type would do.
CREATE TEMP TABLE overload AS
SELECT DISTINCT schema, name,
       ARRAY(SELECT CASE WHEN n = place THEN argument
                         WHEN type::text ~ '^any.*array$' THEN 'text[]'
                         WHEN type::text ~ '^"?any' THEN 'text'
                         ELSE type END
             FROM unnest(parameters) WITH ORDINALITY AS p (type, n)) AS arguments
FROM signature, generate_subscripts(parameters, 1) place, fit
WHERE parameter = parameters[place]
  AND NOT EXISTS (SELECT FROM pg_type WHERE oid = ANY (parameters) AND typtype = 'p' AND typname !~ '^any')
EXCEPT
SELECT * FROM signature WHERE schema = 'public'::regnamespace;

SELECT pg_temp.trap(name, arguments, CASE typtype WHEN 'p' THEN 'text' ELSE result END,
                    format('%s.%I(%s)', schema, name, parameters))
FROM overload,
     LATERAL (SELECT string_agg('NULL::' || type, ', '), string_agg('$' || n, ', ')
              FROM unnest(arguments) WITH ORDINALITY AS a (type, n)) AS list (nulls, parameters),
     pg_temp.type_of(format('%s.%I(%s)', schema, name, nulls)) result
     JOIN pg_type ON oid = result;

SELECT pg_temp.trap(name::text, ARRAY[l, r], result, format('$1 OPERATOR(pg_catalog.%s) $2', name))
       || format('; CREATE OPERATOR public.%s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = public.%1$I)', name, l, r)
FROM (SELECT DISTINCT oprname, l.argument, r.argument
      FROM pg_operator JOIN fit l ON l.parameter = oprleft JOIN fit r ON r.parameter = oprright
      WHERE oprname = ANY (:'operators') AND oprnamespace = 'pg_catalog'::regnamespace) AS pair (name, l, r),
     pg_temp.type_of(format('NULL::%s %s NULL::%s', l, name, r)) result
WHERE result IS NOT NULL;

SELECT pg_temp.trap('a domain', '{}', 'boolean', 'true');
SELECT format('CREATE DOMAIN public.%I AS text CHECK (public."a domain"())', name)
FROM (SELECT proname FROM pg_proc WHERE proname = ANY (:'calls')
      UNION SELECT typname FROM pg_type WHERE typname = ANY (:'words')
      EXCEPT SELECT typname FROM pg_type WHERE typnamespace = 'public'::regnamespace) AS names (name);

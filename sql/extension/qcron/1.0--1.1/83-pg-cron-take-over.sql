
-- Replacing pg_cron's tables by views.  A table cannot become a view, so whatever users have built on the tables is
-- written down as statements, which make it again once the names mean the views.

CREATE FUNCTION qcron.pg_cron_members(OUT classid oid, OUT objid oid, OUT type text, OUT identity text)
    RETURNS SETOF record LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT d.classid, d.objid, o.type, o.identity
    FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid, pg_identify_object(d.classid, d.objid, 0) o
    WHERE d.refclassid = 'pg_extension'::regclass AND d.deptype = 'e' AND e.extname = 'pg_cron'
      AND o.type IN ('schema', 'table', 'view', 'sequence', 'function') AND coalesce(o.schema, o.name) = 'cron'
$$;
COMMENT ON FUNCTION qcron.pg_cron_members IS 'internal: the objects of extension pg_cron';

CREATE FUNCTION qcron.grant_statements(acl aclitem[], object text, columns text DEFAULT '') RETURNS SETOF text
    LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT format('GRANT %s%s ON %s TO %s%s', privilege_type, columns, object,
                  CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
                  CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END)
    FROM aclexplode(acl)
$$;
COMMENT ON FUNCTION qcron.grant_statements IS 'internal: the statements that give an object these privileges';

CREATE FUNCTION qcron.revoke_statements(creator oid, object text) RETURNS SETOF text
    LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT DISTINCT format('REVOKE ALL ON %s FROM %s', object, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
    FROM pg_default_acl, aclexplode(defaclacl)
    WHERE defaclrole = creator AND grantee <> creator
$$;
COMMENT ON FUNCTION qcron.revoke_statements IS 'internal: the statements that take from a new object what default privileges gave it';

-- Names were of type name before pg_cron 1.5.  A superuser's rights as the owner are left out, or that role could
-- not be dropped.
CREATE FUNCTION qcron.pg_cron_grants(revoke_others boolean) RETURNS SETOF text
    LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    WITH member AS (
        SELECT CASE m.type WHEN 'view' THEN 'table' ELSE m.type END || ' ' ||
                   replace(m.identity, 'pg_catalog.name', 'pg_catalog.text') AS name,
               ARRAY(SELECT item FROM unnest(coalesce(o.acl, acldefault(o.kind, o.owner))) AS item
                     WHERE NOT (r.rolsuper AND item = ANY (acldefault(o.kind, o.owner)) AND item::text !~ '^=')) AS acl
        FROM qcron.pg_cron_members() m
        JOIN (SELECT tableoid, oid, nspacl, 'n'::"char", nspowner FROM pg_namespace
              UNION ALL
              SELECT tableoid, oid, relacl, CASE relkind WHEN 'S' THEN 's' ELSE 'r' END::"char", relowner FROM pg_class
              UNION ALL
              SELECT tableoid, oid, proacl, 'f', proowner FROM pg_proc) AS o (classid, objid, acl, kind, owner)
            USING (classid, objid)
        JOIN pg_roles r ON r.oid = o.owner
        WHERE m.type <> 'function' OR m.identity ~ '^cron\.(schedule|unschedule|alter_job|job_cache_invalidate)')
    SELECT statement
    FROM (SELECT 1, format('REVOKE ALL ON %s FROM PUBLIC', name) FROM member WHERE revoke_others
          UNION ALL
          SELECT 2, qcron.grant_statements(acl, name) FROM member WHERE cardinality(acl) > 0
          UNION ALL
          SELECT 2, qcron.grant_statements(a.attacl, m.identity, format(' (%I)', a.attname))
          FROM qcron.pg_cron_members() m JOIN pg_attribute a ON m.type IN ('table', 'view') AND a.attrelid = m.objid
          WHERE a.attnum > 0 AND NOT a.attisdropped
          UNION ALL
          SELECT 2, format('ALTER DEFAULT PRIVILEGES FOR ROLE %s IN SCHEMA cron ', defaclrole::regrole) ||
                    qcron.grant_statements(defaclacl, CASE defaclobjtype WHEN 'r' THEN 'TABLES' WHEN 'S' THEN 'SEQUENCES'
                                                                         WHEN 'f' THEN 'FUNCTIONS' ELSE 'TYPES' END)
          FROM pg_default_acl WHERE defaclnamespace = 'cron'::regnamespace) AS s (step, statement)
    ORDER BY step
$$;
COMMENT ON FUNCTION qcron.pg_cron_grants IS 'internal: the statements that give schema cron the privileges that it has now';

CREATE FUNCTION qcron.pg_cron_view_query(view regclass) RETURNS text
    LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    definition text := rtrim(pg_get_viewdef(view), ';');
    key record;
BEGIN
    -- A view has no primary key, so a query that is grouped by the key alone must name the other columns too.
    -- The alias goes into the statement, so it is looked for outside of texts, and only a word counts.
    FOR key IN
        SELECT k.attname, c.conrelid, coalesce((regexp_match(regexp_replace(definition, '''[^'']*''', '', 'g'),
                                                             c.conrelid::regclass || ' (?!ON |USING )(\w+|"\w+")'))[1],
                                               t.relname) AS alias
        FROM pg_rewrite r
        JOIN pg_depend d ON (d.classid, d.objid, d.refclassid) = (r.tableoid, r.oid, 'pg_constraint'::regclass)
        JOIN pg_constraint c ON c.oid = d.refobjid AND c.connamespace = 'cron'::regnamespace
        JOIN pg_class t ON t.oid = c.conrelid
        JOIN pg_attribute k ON (k.attrelid, k.attnum) = (c.conrelid, c.conkey[1])
        WHERE r.ev_class = view
    LOOP
        definition := regexp_replace(definition, format('(\n +GROUP BY (?:[^\n]*, )?(?:%s\.)?%s)\M', key.alias, key.attname),
                                '\1' || (SELECT string_agg(format(', %s.%I', key.alias, attname), '' ORDER BY attnum)
                                         FROM pg_attribute
                                         WHERE attrelid = key.conrelid AND attnum > 0 AND attname <> key.attname
                                           AND NOT attisdropped), 'g');
    END LOOP;

    -- A view's columns cannot change, so those that came from a jobname of type name keep that type and its collation.
    IF EXISTS (SELECT FROM pg_attribute WHERE attrelid = 'cron.job'::regclass AND atttypid = 'name'::regtype)
       AND EXISTS (SELECT FROM pg_attribute WHERE attrelid = view AND attcollation = '"C"'::regcollation) THEN
        SELECT format('SELECT %s FROM (%s) AS former',
                      string_agg(format('%1$I::%2$s%3$s AS %1$I', attname, format_type(atttypid, atttypmod),
                                        ' COLLATE ' || nullif(attcollation, 0)::regcollation), ', ' ORDER BY attnum), definition)
        INTO definition FROM pg_attribute WHERE attrelid = view AND attnum > 0;
    END IF;
    RETURN definition;
END
$$;
COMMENT ON FUNCTION qcron.pg_cron_view_query IS 'internal: a view''s query, in a form that also holds where cron.job is a view';

-- Views and function bodies are replaced in place, and so keep all that hangs on them.  A materialized view, and a
-- function that takes or gives rows of the tables, can only be dropped and made again.
CREATE FUNCTION qcron.pg_cron_dependents(OUT owner regrole, OUT statement text) RETURNS SETOF record
    LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    WITH row_type AS (
        SELECT unnest(ARRAY[t.oid, t.typarray]) AS oid
        FROM qcron.pg_cron_members() m JOIN pg_type t ON m.type = 'table' AND t.typrelid = m.objid
    ), dependent AS (
        SELECT DISTINCT classid, objid FROM pg_depend
        WHERE (refclassid, refobjid) IN (SELECT classid, objid FROM qcron.pg_cron_members() WHERE type <> 'schema'
                                         UNION ALL SELECT 'pg_type'::regclass, oid FROM row_type)
    ), relation AS (
        SELECT c.oid::regclass AS name, c.*, 'WITH (' || array_to_string(reloptions, ', ') || ')' AS options
        FROM dependent d JOIN pg_rewrite r ON (r.tableoid, r.oid) = (d.classid, d.objid) JOIN pg_class c ON c.oid = r.ev_class
        WHERE r.rulename = '_RETURN'
    ), routine AS (
        SELECT p.oid::regprocedure AS name, p.*,
               prorettype || coalesce(proallargtypes, proargtypes::oid[]) && ARRAY(TABLE row_type) AS has_row_type
        FROM dependent d JOIN pg_proc p ON (p.tableoid, p.oid) = (d.classid, d.objid))
    SELECT owner, unnest(statements)
    FROM (SELECT oid, relowner::regrole,
                 ARRAY[format('CREATE OR REPLACE VIEW %s %s AS %s', name, options, qcron.pg_cron_view_query(name))]
          FROM relation WHERE relkind = 'v'
          UNION ALL
          SELECT oid, relowner::regrole,
                      ARRAY[format('DROP MATERIALIZED VIEW %s', name),
                            format('CREATE MATERIALIZED VIEW %s %s AS %s WITH NO DATA', name, options,
                                   qcron.pg_cron_view_query(name)),
                            format('COMMENT ON MATERIALIZED VIEW %s IS %L', name, obj_description(oid, 'pg_class'))]
                      || ARRAY(SELECT pg_get_indexdef(indexrelid) FROM pg_index WHERE indrelid = relation.oid)
                      || ARRAY(SELECT qcron.revoke_statements(relowner, name::text))
                      || ARRAY(SELECT qcron.grant_statements(relacl, name::text))
                      || ARRAY(SELECT format('REFRESH MATERIALIZED VIEW %s', name) WHERE relispopulated)
          FROM relation WHERE relkind = 'm'
          UNION ALL
          SELECT oid, proowner::regrole, ARRAY[pg_get_functiondef(oid)] FROM routine WHERE NOT has_row_type
          UNION ALL
          SELECT oid, proowner::regrole,
                      ARRAY[format('DROP ROUTINE %s', regexp_replace(name::text, '([(,])cron\.job', '\1qcron_former_cron.job', 'g')),
                            pg_get_functiondef(oid),
                            format('COMMENT ON ROUTINE %s IS %L', name, obj_description(oid, 'pg_proc')),
                            format('REVOKE ALL ON ROUTINE %s FROM PUBLIC', name)]
                      || ARRAY(SELECT qcron.revoke_statements(proowner, 'ROUTINE ' || name))
                      || ARRAY(SELECT qcron.grant_statements(coalesce(proacl, acldefault('f', proowner)), 'ROUTINE ' || name))
          FROM routine WHERE has_row_type) AS s (oid, owner, statements)
    ORDER BY oid
$$;
COMMENT ON FUNCTION qcron.pg_cron_dependents IS 'internal: the statements that make again what users built on pg_cron''s tables';

CREATE FUNCTION qcron.execute_as(role regrole, statement text) RETURNS void
    AS 'MODULE_PATHNAME', 'qcron_pgcron_execute_as' LANGUAGE C STRICT;
COMMENT ON FUNCTION qcron.execute_as IS 'internal: a superuser runs a statement with only the rights of a role';

-- A body in quotes is not checked, since it may rely on its caller's path.
CREATE FUNCTION qcron.remake_pg_cron_dependent(owner regrole, statement text) RETURNS void
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET check_function_bodies = off AS $$
BEGIN
    PERFORM qcron.execute_as(owner, statement);
EXCEPTION WHEN insufficient_privilege THEN
    RAISE insufficient_privilege USING
        MESSAGE = format('role %s cannot make again what it has built on pg_cron''s tables: %s', owner, SQLERRM),
        DETAIL = format('The statement is: %s', statement),
        HINT = 'Nothing was changed. Grant the role what it lacks, or drop the object, and try again.';
END
$$;
COMMENT ON FUNCTION qcron.remake_pg_cron_dependent IS 'internal: runs one statement of qcron.pg_cron_dependents()';

CREATE FUNCTION qcron.set_pg_cron_aside() RETURNS void
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    object record;
    added text;
BEGIN
    SELECT string_agg(pg_describe_object('pg_class'::regclass, attrelid, attnum) || ' is not pg_cron''s', E'\n') INTO added
    FROM pg_attribute
    WHERE attnum > 0 AND NOT attisdropped
      AND (attrelid = 'cron.job'::regclass
           AND attname <> ALL ('{jobid, schedule, command, nodename, nodeport, database, username, active, jobname}')
           OR attrelid = 'cron.job_run_details'::regclass
           AND attname NOT IN (SELECT attname FROM pg_attribute WHERE attrelid = 'qcron.pg_cron_history'::regclass));
    IF added IS NOT NULL THEN
        RAISE dependent_objects_still_exist USING DETAIL = added;
    END IF;

    FOR object IN
        SELECT pg_describe_object(tableoid, oid, 0) AS description FROM pg_trigger
        WHERE tgrelid = ANY ('{cron.job, cron.job_run_details}'::regclass[])
          AND NOT tgisinternal AND tgname <> 'cron_job_cache_invalidate'
        UNION ALL
        SELECT pg_describe_object(tableoid, oid, 0) FROM pg_policy
        WHERE polrelid = ANY ('{cron.job, cron.job_run_details}'::regclass[])
          AND polname NOT IN ('cron_job_policy', 'cron_job_run_details_policy')
    LOOP
        RAISE WARNING '% is dropped, since the table becomes a view', object.description;
    END LOOP;

    FOR object IN SELECT * FROM qcron.pg_cron_members() LOOP
        EXECUTE format('ALTER EXTENSION pg_cron DROP %s %s', object.type, object.identity);
    END LOOP;
    ALTER SCHEMA cron RENAME TO qcron_former_cron;
END
$$;
COMMENT ON FUNCTION qcron.set_pg_cron_aside IS 'internal: empties extension pg_cron, and frees the name of its schema';

-- pg_cron itself marks as failed the runs that a restart has cut off.
-- With check_function_bodies off the load would count as a restore, and jobs would wait for the session to end.
CREATE FUNCTION qcron.load_former_pg_cron() RETURNS void
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET check_function_bodies = on AS $$
BEGIN
    PERFORM setval('cron.jobid_seq', last_value, is_called) FROM qcron_former_cron.jobid_seq;
    PERFORM setval('cron.runid_seq', last_value, is_called) FROM qcron_former_cron.runid_seq;
    INSERT INTO cron.job
    SELECT jobid, schedule, command, nodename, nodeport, database, username, active, jobname
    FROM qcron_former_cron.job ORDER BY jobid;
    INSERT INTO qcron.pg_cron_history
    SELECT jobid, runid, job_pid, database, username, command,
           CASE WHEN cut_off THEN 'failed' ELSE status END,
           CASE WHEN cut_off THEN 'server restarted' ELSE return_message END, start_time, end_time
    FROM qcron_former_cron.job_run_details, LATERAL (SELECT status NOT IN ('succeeded', 'failed')) AS s (cut_off);
END
$$;
COMMENT ON FUNCTION qcron.load_former_pg_cron IS 'internal: moves over the jobs, runs and ids of the tables that were set aside';

CREATE FUNCTION qcron.check_pg_cron_take_over() RETURNS void
    LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT (SELECT rolsuper FROM pg_roles WHERE rolname = current_user) THEN
        RAISE insufficient_privilege USING MESSAGE = 'must be superuser to take over pg_cron''s jobs';
    END IF;
    PERFORM qcron.need_pg_cron_tables();
    IF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
        RAISE invalid_transaction_state USING
            MESSAGE = 'cannot take over pg_cron''s jobs at this isolation level',
            DETAIL = 'Jobs that were scheduled since the transaction''s snapshot would be lost.',
            HINT = 'Run this command after BEGIN ISOLATION LEVEL READ COMMITTED.';
    END IF;
END
$$;
COMMENT ON FUNCTION qcron.check_pg_cron_take_over IS 'internal: an error unless this session can take over pg_cron''s jobs';

CREATE FUNCTION qcron.pg_cron_neighbours(OUT classid oid, OUT objid oid) RETURNS SETOF record
    LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT d.classid, d.objid FROM pg_depend d
    WHERE (refclassid, refobjid, deptype) = ('pg_namespace'::regclass, 'cron'::regnamespace, 'n')
      AND NOT EXISTS (SELECT FROM pg_depend part
                      WHERE (part.classid, part.objid) = (d.classid, d.objid) AND part.deptype IN ('a', 'e', 'i'))
$$;
COMMENT ON FUNCTION qcron.pg_cron_neighbours IS 'internal: the objects that users have put into schema cron';

CREATE FUNCTION qcron.take_over_pg_cron() RETURNS void
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    stand_in boolean := EXISTS (SELECT FROM pg_available_extension_versions WHERE name = 'pg_cron' AND requires = '{qcron}');
    statements text[];
    owners regrole[];
    definitions text[];
    drops text[];
    classes oid[];
    objects oid[];
    statement text;
    detail text;
BEGIN
    PERFORM qcron.check_pg_cron_take_over();
    LOCK cron.job, cron.job_run_details;
    PERFORM qcron.advise_on_pg_cron_workers();

    -- qcron_compat needs no grant for what pg_cron does, and keeps it so.
    statements := ARRAY(SELECT qcron.pg_cron_grants(stand_in));
    SELECT array_agg(d.owner), array_agg(d.statement) INTO owners, definitions FROM qcron.pg_cron_dependents() d;
    drops := ARRAY(SELECT format('DROP %s qcron_former_%s', type, string_agg(identity, ', qcron_former_'))
                   FROM qcron.pg_cron_members() GROUP BY type ORDER BY type = 'schema', type <> 'table');
    SELECT array_agg(classid), array_agg(objid) INTO classes, objects FROM qcron.pg_cron_neighbours();
    PERFORM qcron.set_pg_cron_aside();

    -- The extension itself stays, since others may require it.  The stand-in's install script is also its update
    -- from version "emptied", which no command can reach.
    IF stand_in THEN
        UPDATE pg_extension SET extversion = 'emptied' WHERE extname = 'pg_cron';
        ALTER EXTENSION pg_cron UPDATE;
    ELSE
        DROP EXTENSION pg_cron;
        CREATE EXTENSION qcron_compat;
    END IF;

    PERFORM qcron.load_former_pg_cron();

    -- A function's name includes its argument types, so each object is named only as its turn comes.
    FOR i IN 1 .. coalesce(cardinality(objects), 0) LOOP
        EXECUTE (SELECT format('ALTER %s %s SET SCHEMA cron', type, identity) FROM pg_identify_object(classes[i], objects[i], 0));
    END LOOP;
    FOREACH statement IN ARRAY statements LOOP
        EXECUTE statement;
    END LOOP;
    FOR i IN 1 .. coalesce(cardinality(owners), 0) LOOP
        PERFORM qcron.remake_pg_cron_dependent(owners[i], definitions[i]);
    END LOOP;
    FOREACH statement IN ARRAY drops LOOP
        EXECUTE statement;
    END LOOP;
    RAISE NOTICE 'qcron has taken over pg_cron''s jobs and history';
EXCEPTION WHEN dependent_objects_still_exist THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
    RAISE dependent_objects_still_exist USING
        MESSAGE = 'cannot take over pg_cron''s tables because other objects depend on them',
        DETAIL = replace(detail, 'qcron_former_cron.', 'cron.'),
        HINT = 'Nothing was changed. Drop these objects and try again. A foreign key cannot refer to a view.';
END
$$;
COMMENT ON FUNCTION qcron.take_over_pg_cron IS 'replace pg_cron in this database, keeping its jobs, ids, history, grants and the views on its tables';

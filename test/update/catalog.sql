-- Describes the objects of qcron and qcron_compat, so that two installations can be compared.
SET search_path = pg_catalog;
WITH member AS (
    SELECT d.classid, d.objid FROM pg_depend d JOIN pg_extension e ON (d.refclassid, d.refobjid) = (e.tableoid, e.oid)
    WHERE d.deptype = 'e' AND e.extname IN ('qcron', 'qcron_compat')
), relation AS (
    SELECT c.* FROM member JOIN pg_class c ON (classid, objid) = (c.tableoid, c.oid)
), fact (text) AS (
    SELECT concat_ws(' ', pg_describe_object(classid, objid, 0), description)
    FROM member LEFT JOIN pg_description ON (classoid, objoid, objsubid) = (classid, objid, 0)
    UNION ALL
    SELECT concat_ws(' ', pg_describe_object(d.classid, d.objid, 0), 'needs', pg_describe_object(refclassid, refobjid, 0))
    FROM member JOIN pg_depend d USING (classid, objid)
    UNION ALL
    SELECT concat_ws(' ', pg_get_functiondef(p.oid), proowner::regrole, proacl)
    FROM member JOIN pg_proc p ON (classid, objid) = (p.tableoid, p.oid) WHERE prokind <> 'a'
    UNION ALL
    SELECT concat_ws(' ', t.oid::regtype, typinput, typoutput, typreceive, typsend, typlen, typalign, typstorage,
                     typcategory, typbasetype::regtype, typowner::regrole, typacl)
    FROM member JOIN pg_type t ON (classid, objid) = (t.tableoid, t.oid)
    UNION ALL
    SELECT concat_ws(' ', o.oid::regoperator, oprcode::regprocedure, oprcom::regoperator, oprnegate::regoperator,
                     oprrest, oprjoin, oprcanhash, oprcanmerge)
    FROM member JOIN pg_operator o ON (classid, objid) = (o.tableoid, o.oid)
    UNION ALL
    SELECT pg_describe_object(d.classid, d.objid, 0)
    FROM member m JOIN pg_depend d ON (d.refclassid, d.refobjid) = (m.classid, m.objid)
    WHERE d.classid IN ('pg_amop'::regclass, 'pg_amproc'::regclass)
    UNION ALL
    SELECT concat_ws(' ', oid::regclass, relowner::regrole, relacl, relam, relpersistence, relreplident, reloptions,
                     pg_get_viewdef(oid), oid IN (SELECT unnest(extconfig) FROM pg_extension))
    FROM relation
    UNION ALL
    SELECT concat_ws(' ', attrelid::regclass, attnum, attname, atttypid::regtype, attcollation::regcollation, attnotnull,
                     pg_get_expr(adbin, adrelid))
    FROM relation r JOIN pg_attribute ON attrelid = r.oid LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
    WHERE attnum > 0
    UNION ALL
    SELECT pg_get_indexdef(indexrelid) FROM relation r JOIN pg_index ON indrelid = r.oid
    UNION ALL
    SELECT concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(c.oid))
    FROM relation r JOIN pg_constraint c ON conrelid = r.oid
    UNION ALL
    SELECT concat_ws(' ', pg_get_triggerdef(t.oid), tgenabled) FROM relation r JOIN pg_trigger t ON tgrelid = r.oid
)
SELECT DISTINCT regexp_replace(text, '\s+', ' ', 'g') COLLATE "C" FROM fact ORDER BY 1;

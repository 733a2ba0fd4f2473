-- A legacy name works where the server has it. Elsewhere the error says what it is, and gives the current name.
CREATE FUNCTION pg_temp.works_or_explains(legacy text, current text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    RETURN next_fire('0 9 * * *', '2030-07-01', legacy) = next_fire('0 9 * * *', '2030-07-01', current);
EXCEPTION WHEN invalid_parameter_value THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN hint LIKE format('It is a legacy name%%Write "%s"%%tzdata-legacy.', current)
        AND NOT EXISTS (SELECT FROM pg_timezone_names WHERE name ILIKE legacy);
END $$;

SELECT legacy, pg_temp.works_or_explains(legacy, current)
FROM (VALUES ('US/Eastern', 'America/New_York'), ('asia/calcutta', 'Asia/Kolkata'), ('Europe/Kiev', 'Europe/Kyiv'),
             ('CET', 'Europe/Brussels'), ('PST8PDT', 'America/Los_Angeles'), ('EST', 'Etc/GMT+5'),
             ('US/Atlantis', 'America/New_York')) AS names (legacy, current);

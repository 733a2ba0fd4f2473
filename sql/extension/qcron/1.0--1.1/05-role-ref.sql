
-- Binary input and output of owners, for COPY and for subscriptions.

CREATE FUNCTION qcron.role_ref_recv(internal) RETURNS qcron.role_ref
    AS 'MODULE_PATHNAME', 'qcron_role_ref_recv' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qcron.role_ref_recv(internal) IS 'I/O';

CREATE FUNCTION qcron.role_ref_send(qcron.role_ref) RETURNS bytea
    AS 'MODULE_PATHNAME', 'qcron_role_ref_send' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qcron.role_ref_send(qcron.role_ref) IS 'I/O';

ALTER TYPE qcron.role_ref SET (RECEIVE = qcron.role_ref_recv, SEND = qcron.role_ref_send);

"""cronexpr through psycopg 3."""
from datetime import datetime, timezone

import psycopg
from psycopg.types.range import Range

LAST_FRIDAY = "0 15 10 ? * 6L"

connection = psycopg.connect(autocommit=True)


def expect(wanted, sql, *parameters):
    for prepare in (False, True):
        got = connection.execute(sql, parameters, prepare=prepare).fetchone()[0]
        assert got == wanted, f"{sql}: wanted {wanted!r}, got {got!r}"


connection.execute("CREATE TEMP TABLE report (s cronexpr)")

# %s sends a str untyped, %b as binary text.
for placeholder in ("%s", "%b"):
    expect(LAST_FRIDAY, f"INSERT INTO report VALUES ({placeholder}) RETURNING s", LAST_FRIDAY)
    expect(LAST_FRIDAY, f"SELECT s FROM report WHERE s = {placeholder}", "15 10 * * FRIL")
    expect(datetime(2030, 1, 25, 9, 15, tzinfo=timezone.utc), f"SELECT next_fire({placeholder}, %s, %s)",
           LAST_FRIDAY, datetime(2030, 1, 1, tzinfo=timezone.utc), "Europe/Berlin")
expect(True, "SELECT s @> %s FROM report", datetime(2030, 1, 25, 10, 15))
expect(LAST_FRIDAY, "SELECT s FROM report WHERE s = ANY (%s)", ["@daily", "15 10 * * FRIL"])
expect(None, "INSERT INTO report VALUES (%s) RETURNING s", None)
expect(True, "SELECT qcron.schedule(%s, %s, %s, zone => %s) > 0", "psycopg", LAST_FRIDAY, "SELECT 1", "UTC")

# On the left of && tsrange, a range needs no cast, whether it is an object or text.
for operand, wanted in ((Range(datetime(2030, 1, 25), None), True), (Range(empty=True), False),
                        ("[2030-01-25,)", True), (LAST_FRIDAY, True)):
    expect(wanted, "SELECT %s && tsrange('2030-01-25', '2030-01-26')", operand)

# What the server sends in binary, it takes back.
cursor = connection.cursor()
with cursor.copy("COPY (SELECT s FROM report WHERE s IS NOT NULL) TO STDOUT (FORMAT binary)") as source:
    data = b"".join(source)
connection.execute("TRUNCATE report")
with cursor.copy("COPY report FROM STDIN (FORMAT binary)") as target:
    target.write(data)
expect([LAST_FRIDAY] * 4, "SELECT array_agg(s::text) FROM report")

try:
    connection.execute("INSERT INTO report VALUES (%s)", ["61 * * * *"])
except psycopg.DataError:
    print("psycopg: ok")
else:
    raise AssertionError("minute 61 was accepted")

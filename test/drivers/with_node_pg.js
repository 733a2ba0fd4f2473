// cronexpr through node-postgres, which sends every parameter untyped.
const assert = require('node:assert/strict');
const { Client } = require('pg');

const LAST_FRIDAY = '0 15 10 ? * 6L';
const client = new Client();

async function expect(wanted, text, ...values) {
  const { rows } = await client.query({ text, values, rowMode: 'array' });
  assert.deepEqual(rows[0], [wanted]);
}

async function main() {
  await client.connect();
  await client.query('CREATE TEMP TABLE report (s cronexpr)');

  await expect(LAST_FRIDAY, 'INSERT INTO report VALUES ($1) RETURNING s', LAST_FRIDAY);
  await expect(LAST_FRIDAY, 'SELECT s FROM report WHERE s = $1', '15 10 * * FRIL');
  await expect(LAST_FRIDAY, 'SELECT s FROM report WHERE s = ANY ($1)', ['@daily', '15 10 * * FRIL']);
  await expect(true, 'SELECT s @> $1 FROM report', '2030-01-25 10:15');
  await expect(true, 'SELECT s && $1 FROM report', '[2030-01-25,2030-01-26)');
  for (const [operand, wanted] of [['[2030-01-25,)', true], ['(,2030-01-25)', false], [LAST_FRIDAY, true]])
    await expect(wanted, "SELECT $1 && tsrange('2030-01-25', '2030-01-26')", operand);
  await expect(new Date('2030-01-25T09:15Z'), 'SELECT next_fire($1, $2, $3)',
    LAST_FRIDAY, new Date('2030-01-01T00:00Z'), 'Europe/Berlin');
  await expect(null, 'INSERT INTO report VALUES ($1) RETURNING s', null);
  await expect(true, 'SELECT qcron.schedule($1, $2, $3, zone => $4) > 0', 'node', LAST_FRIDAY, 'SELECT 1', 'UTC');
  await assert.rejects(client.query('INSERT INTO report VALUES ($1)', ['61 * * * *']), { code: /^22/ });

  await client.end();
  console.log('node-postgres: ok');
}

main();

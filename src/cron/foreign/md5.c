/*
 * md5.c
 *		The MD5 digest of RFC 1321.
 */
#include "cron/foreign/md5.h"

#include <string.h>

#define BLOCK_SIZE 64

/* Entry i is the whole part of 2^32 * |sin(i + 1)|. */
static const uint32_t sines[64] = {
	0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501,
	0x698098d8, 0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821,
	0xf61e2562, 0xc040b340, 0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8,
	0x21e1cde6, 0xc33707d6, 0xf4d50d87, 0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a,
	0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c, 0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70,
	0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039, 0xe6db99e5, 0x1fa27cf8, 0xc4ac5665,
	0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92, 0xffeff47d, 0x85845dd1,
	0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb, 0xeb86d391};

/* How each of the four rounds picks the block's words, and how far it rotates. */
static const struct
{
	int first_word;
	int word_step;
	int rotations[4];
} rounds[4] = {
	{0, 1, {7, 12, 17, 22}},
	{1, 5, {5, 9, 14, 20}},
	{5, 3, {4, 11, 16, 23}},
	{0, 7, {6, 10, 15, 21}},
};

static uint32_t
blend(int round, uint32_t b, uint32_t c, uint32_t d)
{
	switch (round)
	{
		case 0:
			return (b & c) | (~b & d);
		case 1:
			return (b & d) | (c & ~d);
		case 2:
			return b ^ c ^ d;
		default:
			return c ^ (b | ~d);
	}
}

static uint32_t
little_endian_word(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint32_t) bytes[3] << 24;
}

static void
absorb(uint32_t state[4], const uint8_t block[BLOCK_SIZE])
{
	uint32_t work[4];

	memcpy(work, state, sizeof(work));
	for (int i = 0; i < 64; i++)
	{
		int round = i / 16;
		int word = (rounds[round].first_word + i * rounds[round].word_step) % 16;
		int rotation = rounds[round].rotations[i % 4];
		uint32_t sum = work[0] + blend(round, work[1], work[2], work[3]) + sines[i] +
					   little_endian_word(block + 4 * word);

		work[0] = work[3];
		work[3] = work[2];
		work[2] = work[1];
		work[1] += sum << rotation | sum >> (32 - rotation);
	}
	for (int i = 0; i < 4; i++)
		state[i] += work[i];
}

void
cron_md5(const char *data, size_t length, uint8_t digest[CRON_MD5_SIZE])
{
	uint32_t state[4] = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476};
	size_t rest = length % BLOCK_SIZE;
	uint8_t tail[2 * BLOCK_SIZE] = {0};
	size_t tail_size = rest + 1 + 8 <= BLOCK_SIZE ? BLOCK_SIZE : 2 * BLOCK_SIZE;

	for (size_t done = 0; done < length - rest; done += BLOCK_SIZE)
		absorb(state, (const uint8_t *) data + done);

	/* After the data come a set bit, zeros, and the number of bits in eight bytes. */
	memcpy(tail, data + length - rest, rest);
	tail[rest] = 0x80;
	for (int i = 0; i < 8; i++)
		tail[tail_size - 8 + i] = (uint8_t) ((uint64_t) length * 8 >> 8 * i);
	for (size_t done = 0; done < tail_size; done += BLOCK_SIZE)
		absorb(state, tail + done);

	for (int i = 0; i < CRON_MD5_SIZE; i++)
		digest[i] = (uint8_t) (state[i / 4] >> 8 * (i % 4));
}

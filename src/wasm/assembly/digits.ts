// Writes numbers in decimal, eight digits at a time.

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = 0x3030303030303030;

/** Returns the end of the digits. */
export function writeNumber(to: usize, value: u64): usize {
  return value < EIGHT_DIGITS ? inline.always(writeShort(to, value)) : writeLong(to, value);
}

function writeLong(to: usize, value: u64): usize {
  const high = value / EIGHT_DIGITS;
  const end = high < EIGHT_DIGITS ? inline.always(writeShort(to, high)) : writeLong(to, high);
  store<u64>(end, inline.always(digitsOf(value - high * EIGHT_DIGITS)) | ZEROS);
  return end + 8;
}

function writeShort(to: usize, value: u64): usize {
  const digits = inline.always(digitsOf(value));
  const leadingBits = ctz(digits | ((<u64>1) << 56)) & 56;
  store<u64>(to, (digits | ZEROS) >> leadingBits);
  return to + 8 - <usize>(leadingBits >> 3);
}

/** A digit in each byte, the first in the lowest. Each step divides all the parts at once, by a multiplication and a shift. */
function digitsOf(value: u64): u64 {
  const firstFour = (value * 109_951_163) >> 40;
  const fours = firstFour | ((value - firstFour * 10_000) << 32);
  const hundreds = ((fours * 10_486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - tens * 10) << 8);
}

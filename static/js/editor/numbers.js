// Reading the numbers that people type and paste.

/** @typedef {'.' | ','} DecimalMark */

const plainNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const groupedNumber = /^[+-]?[1-9]\d{0,2}(_\d{3})+(\.\d*)?$/;

/**
 * Returns the number, or NaN. The other mark, a space or an apostrophe may group thousands.
 * @param {string} text
 * @param {DecimalMark} mark
 */
export function parseNumber(text, mark) {
  const plain = text
    .trim()
    .replace(mark === '.' ? /[,'\s]/g : /[.'\s]/g, '_')
    .replace(',', '.');
  const value = plainNumber.test(plain) || groupedNumber.test(plain) ? Number(plain.replaceAll('_', '')) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/**
 * Returns the decimal mark that lets more of the texts be read. A tie goes to the point,
 * with which the page writes its own numbers.
 * @param {string[]} texts
 * @returns {DecimalMark}
 */
export function guessMark(texts) {
  const readable = (/** @type {DecimalMark} */ mark) => texts.filter((text) => !isNaN(parseNumber(text, mark))).length;
  return readable(',') > readable('.') ? ',' : '.';
}

/**
 * Reads one typed number, or throws an error that says what is wanted.
 * @param {string} text
 * @param {number} least
 */
export function readNumber(text, least = 0) {
  const value = parseNumber(text, guessMark([text]));
  if (isNaN(value)) throw new Error('Enter a number.');
  if (value < least) throw new Error(`Enter ${least} or more.`);
  return value;
}

/**
 * Writes a number for editing, without the noise of binary fractions.
 * @param {number} value
 */
export function editable(value) {
  return String(Number(value.toPrecision(10)));
}

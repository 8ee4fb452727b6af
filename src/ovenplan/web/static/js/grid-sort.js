// Sorting a column of texts as the numbers and dates that they show.

const NUMBERED_DATE = /^(\d\d?)[./-](\d\d?)[./-](\d{4}|\d\d)\b(.*)$/;
const WORDED_DATE = /^(?=.*\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b).*\d/i;
const NUMERAL = /^(-?\d[\d.,' ]*)\s*([^\d]*)$/;
const SECONDS = { s: 1, min: 60, h: 3600, d: 86400 };
const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

/** A comparison for these texts. Where the hints are silent, the texts tell how they write dates and decimals. */
export function comparing(texts, { dayfirst, decimal }) {
  const distinct = [...new Set(texts)];
  const isDayFirst = dayfirst ?? !distinct.some((text) => NUMBERED_DATE.exec(text)?.[2] > 12);
  const hasComma = decimal ? decimal === "comma" : distinct.some((text) => /\d,(?:\d\d?|\d{4,})\b/.test(text));

  function numberIn(text) {
    const date = NUMBERED_DATE.exec(text);
    if (date) return Date.UTC(2000 + (date[3] % 100), date[isDayFirst ? 2 : 1] - 1, date[isDayFirst ? 1 : 2]);
    if (WORDED_DATE.test(text)) return Date.parse(text);
    const [, digits, unit] = NUMERAL.exec(text) ?? [];
    if (!digits) return NaN;
    const plain = hasComma ? digits.replace(/[.' ]/g, "").replace(",", ".") : digits.replace(/[,' ]/g, "");
    return Number(plain) * (SECONDS[unit.toLowerCase()] ?? 1);
  }

  const numbers = new Map(distinct.map((text) => [text, numberIn(text.trim())]));
  const kind = (text) => (text === "" ? 2 : Number.isNaN(numbers.get(text)) ? 1 : 0);
  distinct.sort((a, b) => kind(a) - kind(b) || numbers.get(a) - numbers.get(b) || collator.compare(a, b));
  const ranks = new Map(distinct.map((text, rank) => [text, rank]));
  return (a, b) => ranks.get(a) - ranks.get(b);
}

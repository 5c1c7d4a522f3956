// Zone text that mixes regular lines with every other spelling, and with faults.
const HEAD = '$ORIGIN com.\n$TTL 1h\n@ IN SOA a.example.net. h.example.net. ( 1\n 1 1 1 1 )\n';
const LABELS = [
  'a',
  'B',
  'a-b',
  'ns',
  'in',
  '123',
  'x_y',
  'shop',
  'com',
  'x'.repeat(30),
  'y'.repeat(58),
  'z'.repeat(63),
];
const ODD_LABELS = [
  '',
  'w'.repeat(64),
  '*',
  'a\\.b',
  '\\065',
  'c\\ d',
  'bücher',
  'a/b',
  'a@b',
  '\\999',
  'a`b',
  'a{b',
  'a:b',
  '\x7f',
];
const OTHER_DATA = [
  'A 192.0.2.1',
  'ds 1 13 2 AB',
  'RRSIG NS 13 2 60 1 1 1 com. AA==',
  'rrsig NSEC3 13',
  'nsec3 1 1 0 - X',
  'MX 1 mail',
  'cname @',
];
const ODD_DATA = [
  'TXT "a;(" b',
  'TXT ( "x"\nfake NS y )',
  'NS ( \n x )',
  'NS',
  'NS a b',
  'NSS x',
  'A',
  'TYPE2 x',
  'TXT "open',
  'A 1 )',
  'nsec3x 1',
  'A \r',
];
const ODD_LINES = [
  '',
  ' ',
  '; note',
  '# note',
  '$ORIGIN com.',
  '$ORIGIN sub',
  '$ORIGIN .',
  ' $ORIGIN x.com.',
  '$TTL 60',
  '$GENERATE 1-3 g$ NS x',
  'junk',
  '@ NS x',
];

export function messyZone({ below, pick, chance }, count, head = HEAD) {
  const name = () => {
    const labels = Array.from({ length: 1 + below(2) }, () =>
      chance(0.04) ? pick(ODD_LABELS) : pick(LABELS) + (chance(0.5) ? below(50) : ''),
    );
    return labels.join('.') + pick(['', '', '.com.', '.com.', '.com.', '.COM.', '.com', '.net.', '.']);
  };
  const blank = () => pick(['\t', '\t', '\t', ' ', '\t\t', '   ']);
  let text = head;
  let start = '';
  for (let i = 0; i < count; i++) {
    if (chance(0.05)) text += `${pick(ODD_LINES)}\n`;
    if (start === '' || chance(0.6)) {
      const middle = pick([
        ['3600', 'in'],
        ['3600', 'in'],
        ['60', 'IN'],
        ['IN', '60'],
        ['1h'],
        ['IN'],
        [],
        ['9999999999'],
        ['3600x'],
      ]);
      start = [chance(0.15) ? '' : name(), ...middle].map((field) => field + blank()).join('');
    }
    const data = chance(0.7) ? `${pick(['ns', 'ns', 'NS'])}\t${name()}` : pick(chance(0.7) ? OTHER_DATA : ODD_DATA);
    text += start + data + pick(['\n', '\n', '\n', '\n', '\r\n', ' \n', ' ; note\n']);
  }
  return text;
}

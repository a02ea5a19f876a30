// Too long for a cursor to hold. They differ after the beginning that it keeps, and within what MariaDB sorts by.
const long = (letter: string) => `long ${'語'.repeat(100)}${letter}${'🐈'.repeat(320)}`;

/** Few values for each column, so that rows tie and filters hit. Each list has those that stores often get wrong. */
export const values = {
  // By code point 🐈 comes after ｚ. By UTF-16 unit it comes before.
  text: ['a', 'A', 'a ', '', 'ab', 'b a', 'é', 'É', 'e', 'e\u0301', 'a%', 'a_', 'a\\', 'a.', "o'b", '🐈', 'ｚ'],
  blurb: ['Café', 'cafe', 'CAFÉ noir', 'cafe\u0301', 'ça', 'one\ntwo', long('a'), long('b'), long('c')],
  small: [-1, 0, 1, 2, 10],
  price: ['-0.10', '0.00', '0.10', '0.20', '9.00', '10.00'],
  weight: [-1.5, 0, 0.25, 2, 1e10],
  // A double cannot tell the long ones apart.
  serial: ['-3', '9', '10', '9007199254740992', '9007199254740993'],
  flag: [true, false],
  day: ['1969-12-31', '2024-02-29', '2024-03-01'],
  instant: [
    '1999-12-31T23:59:59.999Z',
    '2024-02-29T00:00:00.000Z',
    '2024-02-29T00:00:00.001Z',
    '2024-03-10T09:30:00.000Z',
  ],
  labels: [[], ['a'], ['A', 'ab'], ['é', 'a', 'a%']],
  meta: [{}, { pages: 2, language: 'a' }, { pages: 10, language: 'A' }, { pages: '2', language: 1 }, { pages: null }],
  // The caller's is the first. A loose collation takes the next two for it.
  tenant: ['acme', 'acme', 'Acme', 'acme', 'acme ', 'acme', 'other'],
} as const;

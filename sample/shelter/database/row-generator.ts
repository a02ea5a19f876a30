import type { QueryDeepPartialEntity } from 'typeorm';
import type { Animal, Order, Visit } from './entities';

export const shelters = [
  { id: 'harbour-paws', name: 'Harbour Paws', city: 'Bergen' },
  { id: 'fjord-friends', name: 'Fjord Friends', city: 'Bergen' },
  { id: 'old-mill', name: 'Old Mill Rescue', city: 'Ghent' },
  { id: 'tails-and-whiskers', name: 'Tails & Whiskers', city: 'Leeds' },
  { id: 'quatre-pattes', name: 'Quatre Pattes', city: 'Orléans' },
  { id: 'sunny-meadow', name: 'Sunny Meadow', city: 'Porto' },
];

const names = `Acorn Biscuit Blossom Bramble Bubbles Button Caramel Cashew Cinnamon Clover Cocoa Comet Crumpet Domino
  Dumpling Ember Fig Fudge Gizmo Inky Jellybean Juniper Kiwi Maple Marble Marshmallow Mittens Mochi Muffin Nacho Noodle
  Nutmeg Paprika Peanut Pebble Pepper Pickle Pixel Pretzel Pumpkin Raisin Shadow Smudge Socks Sprout Thistle Toffee
  Truffle Turnip Waffles Whiskers Ziggy`.split(/\s+/);

const cat = { species: 'cat', fee: 90, breeds: ['Domestic Shorthair', 'Maine Coon', 'Siamese', 'Ragdoll', 'Bengal'] };
const dog = { species: 'dog', fee: 180, breeds: ['Mixed', 'Labrador', 'Border Collie', 'Beagle', 'Greyhound'] };
const rabbit = { species: 'rabbit', fee: 40, breeds: ['Mini Lop', 'Lionhead', 'Rex'] };
const bird = { species: 'bird', fee: 30, breeds: ['Budgerigar', 'Cockatiel', 'Canary'] };

const costs = { checkup: 35, vaccination: 50, dental: 120, surgery: 340 };
const products = ['Dry food, 10 kg', 'Cat litter, 20 l', 'Hay bale', 'Seed mix, 5 kg', 'Fleece blanket', 'Chew toy'];

/** Plausible rows, the same on every run. */
export class RowGenerator {
  private state = 2026;

  animals(count: number): Partial<Animal>[] {
    return Array.from({ length: count }, () => {
      const { species, breeds, fee } = this.pick([cat, cat, cat, dog, dog, dog, rabbit, bird]);
      return {
        name: this.pick(names),
        species,
        breed: this.pick(breeds),
        status: this.pick(['available', 'available', 'available', 'reserved', 'adopted', 'adopted']),
        bornOn: this.below(12) === 0 ? null : this.day(this.pick(['2014-01-01', '2022-01-01']), '2025-09-01'),
        vaccinated: this.below(5) > 0,
        fee: (fee + 5 * this.below(fee / 5)).toFixed(2),
        carer: this.pick(['keeper', 'volunteer', null]),
        shelterId: this.pick(shelters).id,
      };
    });
  }

  visits(animals: Animal[]): Partial<Visit>[] {
    return animals.flatMap(({ id, bornOn }) =>
      Array.from({ length: this.below(5) }, () => {
        const reason = this.pick(['checkup', 'checkup', 'vaccination', 'vaccination', 'dental', 'surgery'] as const);
        const cost = (costs[reason] + this.below(60) / 2).toFixed(2);
        return { animalId: id, reason, visitedOn: this.day(bornOn ?? '2024-01-01'), cost };
      }),
    );
  }

  orders(count: number): QueryDeepPartialEntity<Order>[] {
    return Array.from({ length: count }, () => {
      const placedOn = this.day('2025-01-01');
      const first = this.below(products.length);
      return {
        shelterId: this.pick(shelters).id,
        delivery: { date: this.day(placedOn) },
        items: products.slice(first, first + 3).map((product) => ({ product, quantity: 1 + this.below(12) })),
        // As SQL, since a driver may write a Date in the process's time zone, and the column holds UTC.
        placedAt: () => `'${placedOn} 09:00:00'`,
      };
    });
  }

  private day(first: string, last = '2025-12-31'): string {
    const time = Date.parse(first) + this.below(Date.parse(last) - Date.parse(first));
    return new Date(time).toISOString().slice(0, 10);
  }

  private pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)]!;
  }

  // Math.random cannot be seeded, so this is a Lehmer generator.
  private below(bound: number): number {
    this.state = (this.state * 48_271) % 2_147_483_647;
    return Math.floor((this.state / 2_147_483_647) * bound);
  }
}

import * as syntaxes from 'nestjs-apivalk/syntaxes';
import { serve } from '../support/serve';
import { expectDocumented, fullDocument, versions } from './documents';
import { Controller, Get } from '@nestjs/common';
import { fromArray, List, ListQuery } from 'nestjs-apivalk';
import { AnimalDto, animals } from './shelter';

@Controller()
class Animals {
  @Get() list(@List(AnimalDto) query: ListQuery<AnimalDto>) {
    return fromArray(animals).list(query);
  }
}

const names = Object.keys(syntaxes).filter((name) => name.endsWith('Syntax') && name !== 'defineSyntax');

describe.each(names)('a list with %s', (name) => {
  it.each(versions)('has a valid %s document that its page and its refusal fit', async (version) => {
    const setup = { controllers: [Animals], options: { syntax: (syntaxes as any)[name](), strict: true } };
    const document = await fullDocument(setup, version);
    const server = await serve('express', setup);
    const operation = document.paths['/'].get;
    const everyParameter = operation.parameters.map((parameter: any) => `${parameter.name}=%7B`).join('&');
    const answers = [await server.get('/'), await server.get(`/?${everyParameter}`)];
    await server.close();
    expect(answers.map(({ status }) => Math.floor(status / 100))).toEqual([2, 4]);
    for (const answer of answers) expectDocumented(document, operation, answer);
  });
});

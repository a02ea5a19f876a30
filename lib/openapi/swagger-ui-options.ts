import type { SwaggerCustomOptions } from '@nestjs/swagger';
import { foldParameters } from './fold-parameters';

const css = `
.swagger-ui .apivalk-fold td { padding: 0 0 10px; }
.swagger-ui .apivalk-fold button { padding: 0; border: 0; background: none; color: #2b6cb0; font: 13px monospace; text-align: left; cursor: pointer; }
.swagger-ui tr[data-param-name*='['] .parameters-col_name { padding-left: 16px; }
`;

/**
 * Options for `SwaggerModule.setup` that fold a filter's operators under its field, and a relation's filters under
 * its name. Your own options are kept.
 *
 * @example
 * ```ts
 * SwaggerModule.setup('docs', app, document, swaggerUiOptions({ customSiteTitle: 'Shelter' }));
 * ```
 */
export function swaggerUiOptions(options: SwaggerCustomOptions = {}): SwaggerCustomOptions {
  const plugins = (options.swaggerOptions?.['plugins'] ?? []) as unknown[];
  return {
    ...options,
    customCss: css + (options.customCss ?? ''),
    swaggerOptions: { ...options.swaggerOptions, plugins: [foldParameters, ...plugins] },
  };
}

/** Where `@nestjs/swagger` keeps what its decorators say. It does not export these in every supported version. */
export const keys = {
  excludeController: 'swagger/apiExcludeController',
  excludeEndpoint: 'swagger/apiExcludeEndpoint',
  extension: 'swagger/apiExtension',
  extraModels: 'swagger/apiExtraModels',
  consumes: 'swagger/apiConsumes',
  headers: 'swagger/apiHeaders',
  operation: 'swagger/apiOperation',
  parameters: 'swagger/apiParameters',
  property: 'swagger/apiModelProperties',
  propertyNames: 'swagger/apiModelPropertiesArray',
  produces: 'swagger/apiProduces',
  responses: 'swagger/apiResponse',
  schema: 'swagger/apiSchema',
  security: 'swagger/apiSecurity',
} as const;

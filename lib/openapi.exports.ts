export { createOpenApiDocument } from './openapi/create-openapi-document';
export { swaggerUiOptions } from './openapi/swagger-ui-options';

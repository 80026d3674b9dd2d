/** The part of JSON Schema that renest's own files need. The same objects are shipped for editors. */
export interface JsonSchema {
  description?: string;
  type?: "object" | "array" | "string" | "boolean" | "integer";
  enum?: readonly (string | number)[];
  pattern?: string;
  items?: JsonSchema;
  properties?: Record<string, JsonSchema>;
  propertyNames?: JsonSchema;
  additionalProperties?: JsonSchema | boolean;
  required?: readonly string[];
  anyOf?: readonly JsonSchema[];
}

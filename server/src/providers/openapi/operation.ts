/** What is kept of a description. It is plain JSON, and holds no credential. */
import type { LeftOutTool, ToolDeclaration } from "patchbay";
import type { Outline } from "patchbay/schema";

export interface Encoding {
  style?: string;
  explode?: boolean;
  allowReserved?: boolean;
  /** From Swagger 2: the separator of a list's items, then those of its nested lists. */
  delimiters?: string[];
  /** Set when the value is sent as a document of this type, whatever the style. */
  contentType?: string;
}

export interface Parameter extends Encoding {
  name: string;
  in: "path" | "query" | "header" | "cookie";
  /** The argument that contains it. Parameters in two places may share a name. */
  argument: string;
}

export interface Body {
  contentType: string;
  /** For a form: how each field is written, and which fields are files. */
  encodings: Record<string, Encoding>;
  files: string[];
}

export type CredentialLocation =
  { in: "bearer" | "basic" } | { in: "header" | "query" | "cookie"; name: string };

/** A parameter or form field that asks for the credential. */
export interface CredentialField {
  in: "header" | "query" | "cookie" | "form";
  name: string;
}

/** How to turn a tool's arguments into a request. */
export interface RequestPlan {
  method: string;
  path: string;
  parameters: Parameter[];
  body?: Body;
  credential: CredentialLocation;
  /** Where the operation requires the credential as well. */
  credentialFields: CredentialField[];
}

export interface Operation {
  /** The `operationId`, or else the method and the path. */
  name: string;
  tags: string[];
  plan: RequestPlan;
  declaration: ToolDeclaration;
  outline: Outline;
}

export interface ImportedApi {
  /** The first server that the description names. It may be relative. */
  serverUrl?: string;
  operations: Operation[];
  leftOut: (LeftOutTool & { tags: string[] })[];
}

export interface ImportRequest {
  bytes: Uint8Array;
  maxBytes: number;
  prefix: string;
  /** The account's own choice, which overrides the description's. */
  credential?: CredentialLocation;
  hasCredential: boolean;
}

export function isReadMethod(method: string): boolean {
  return /^(get|head|options|query)$/i.test(method);
}

export function isJsonType(contentType: string): boolean {
  return /[/+]json\s*(;|$)/i.test(contentType);
}

export function isFormType(contentType: string): boolean {
  return /^application\/x-www-form-urlencoded/i.test(contentType);
}

export function isMultipartType(contentType: string): boolean {
  return /^multipart\/form-data/i.test(contentType);
}

export function isTextType(contentType: string): boolean {
  return /^text\/|json|[/+]xml\b|yaml|javascript|urlencoded|charset=/i.test(contentType);
}

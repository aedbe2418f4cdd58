/** The kinds of input that a form can ask for. */
export type FieldKind =
  | { kind: "text"; placeholder?: string }
  | { kind: "multiline"; placeholder?: string }
  /** Stored encrypted and never shown again. `multiline` is for a PEM key and the like. */
  | { kind: "secret"; placeholder?: string; multiline?: boolean }
  | { kind: "url"; placeholder?: string }
  | { kind: "number"; min?: number; max?: number; integer?: boolean }
  | { kind: "toggle" }
  /** An upload. Its id is stored, and `readStoredFile` gives its bytes. */
  | { kind: "file" }
  /** Another asset of the scene, of the type `provider_type`. The service's id of it is stored. */
  | { kind: "asset"; assetType: string }
  | { kind: "select"; options: { value: string; label: string }[] };

/** One field of a form. A field with the id `name` names the asset. */
export interface ConfigFieldDefinition {
  id: string;
  label: string;
  type: FieldKind;
  description?: string;
  required?: boolean;
  /**
   * The field decides where secrets are sent, so after changing it a person must enter them again.
   * The default is true for a URL, and for an id such as `host` or `endpoint`.
   */
  destination?: boolean;
  default?: string | number | boolean;
}

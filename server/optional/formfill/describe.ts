import { type Field, isChoice, isText } from "./fields";

const MOST_OPTIONS = 60;

/** Lists a form's fields for an adapter's author. Values are omitted, since they may be personal data. */
export function describeFields(fields: Field[]): object {
  const groups = Map.groupBy(fields.filter(isChoice), ({ name }) => name);

  return {
    textFields: fields.filter(isText).map(({ label, sections, tag, name, isUsable, options }) => ({
      label,
      section: sections.at(0),
      tag,
      name,
      options:
        tag === "select" ? options.slice(0, MOST_OPTIONS).map((option) => option.label) : undefined,
      isHidden: isUsable ? undefined : true,
    })),
    choices: [...groups].map(([name, boxes]) => ({
      name,
      prompt: boxes[0].lead,
      options: boxes.map(({ label, value }) => label || value),
    })),
    fileInputs: fields
      .filter(({ type }) => type === "file")
      .map(({ name, id, accept }) => ({ name, id, accept })),
  };
}

import { type ChangeEvent, type ReactNode, useRef, useState } from "react";
import { api } from "../api/client";
import { useHere } from "../shell/scene";
import type { ControlProps } from "../ui/form";
import { useAction } from "../ui/use-action";

/** An argument that is a file. It is uploaded as soon as it is chosen, and its id is the value. */
export function UploadControl({ value, onChange, ...attributes }: ControlProps): ReactNode {
  const sceneId = useHere().scene.id;
  const { act, isPending } = useAction();
  const [name, setName] = useState("");

  // Other fields may be filled in during the upload, and an older `onChange` would undo that.
  const latest = useRef(onChange);
  latest.current = onChange;

  function upload({ target }: ChangeEvent<HTMLInputElement>): void {
    const file = target.files?.[0];
    if (!file) return;

    setName(file.name);
    onChange("");

    // An upload is single-use, so choosing the same file again must work.
    void act(async () => {
      try {
        const { id } = await api("uploadFile", { id: sceneId, body: file });
        latest.current(id);
      } finally {
        target.value = "";
      }
    });
  }

  return (
    <>
      <input {...attributes} className="input" type="file" onChange={upload} />
      <p className="quiet" role="status">
        {isPending ? `Uploading ${name}…` : value && `Uploaded ${name || value}`}
      </p>
    </>
  );
}

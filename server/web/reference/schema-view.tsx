import { ChevronRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { Schema, Schemas } from "./description";
import { type Member, membersOf, notesOf, resolved, typeLabel } from "./schema";

export function Members({ members, schemas }: { members: Member[]; schemas: Schemas }): ReactNode {
  return members.map((member, index) => <MemberView key={index} {...member} schemas={schemas} />);
}

interface MemberViewProps {
  name: string;
  schema?: Schema;
  isOptional?: boolean;
  note?: string;
  startsOpen?: boolean;
  schemas: Schemas;
}

/** Children are rendered only when expanded, since a schema may be recursive. */
export function MemberView({
  name,
  schema,
  isOptional,
  note,
  startsOpen = false,
  schemas,
}: MemberViewProps): ReactNode {
  const [isOpen, setOpen] = useState(startsOpen);

  const members = schema ? membersOf(schema, schemas) : [];
  const whole = schema && resolved(schema, schemas);
  const notes = [isOptional && "optional", note, whole && notesOf(whole)].filter(Boolean);

  const head = (
    <span className="schema-member-head">
      <strong className="mono">{name}</strong>
      {whole && <code>{typeLabel(members.length > 0 ? schema : whole)}</code>}
      {notes.length > 0 && <span className="quiet">{notes.join(", ")}</span>}
    </span>
  );

  if (members.length === 0) return <div className="schema-member">{head}</div>;

  return (
    <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary className="schema-member">
        {head}
        <ChevronRight />
      </summary>
      {isOpen && (
        <div className="schema-members">
          <Members members={members} schemas={schemas} />
        </div>
      )}
    </details>
  );
}

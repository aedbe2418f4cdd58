import type { ReactNode } from "react";
import { Page, Section } from "../ui/page";
import type { Endpoint, Schemas } from "./description";
import { Method } from "./method";
import { keyOf } from "./request";
import { MemberView } from "./schema-view";
import { type Sender, TryIt } from "./try-it";

interface EndpointPageProps {
  endpoint: Endpoint;
  schemas: Schemas;
  sender: Sender;
}

export function EndpointPage({ endpoint, schemas, sender }: EndpointPageProps): ReactNode {
  const { summary, method, path, parameters, body, responses } = endpoint;

  return (
    <Page
      title={summary}
      back={{ href: "/reference", label: "API reference" }}
      subtitle={
        <span className="line">
          <Method method={method} />
          <code>{path}</code>
        </span>
      }
    >
      <div className="endpoint">
        <div>
          {(parameters.length > 0 || body) && (
            <Section title="Request">
              <div className="rows">
                {parameters.map((parameter) => (
                  <MemberView
                    key={keyOf(parameter)}
                    name={parameter.name}
                    schema={parameter.schema}
                    isOptional={!parameter.required}
                    note={`in the ${parameter.in}`}
                    schemas={schemas}
                  />
                ))}
                {body && (
                  <MemberView
                    startsOpen
                    name="body"
                    schema={body.schema}
                    note={body.mediaType}
                    schemas={schemas}
                  />
                )}
              </div>
            </Section>
          )}

          <Section title="Responses">
            <div className="rows">
              {Object.entries(responses).map(([status, { description, content = {} }], index) => (
                <MemberView
                  key={status}
                  startsOpen={index === 0}
                  name={status === "default" ? "4xx, 5xx" : status}
                  schema={Object.values(content)[0]?.schema}
                  note={description}
                  schemas={schemas}
                />
              ))}
            </div>
          </Section>
        </div>

        <Section title="Try it">
          <TryIt endpoint={endpoint} schemas={schemas} sender={sender} />
        </Section>
      </div>
    </Page>
  );
}

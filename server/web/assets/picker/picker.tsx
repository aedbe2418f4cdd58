import { useQueryClient } from "@tanstack/react-query";
import { ChevronLeft, Plug } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import type { AssetType, BrowseItem, Provider } from "../../api/contract";
import { useAccounts, useProviders } from "../../api/queries";
import { useHere } from "../../shell/scene";
import { Button, LinkButton } from "../../ui/button";
import { Logo, Row } from "../../ui/parts";
import { Sheet } from "../../ui/sheet";
import { Empty, Loaded } from "../../ui/states";
import { ACCOUNT, findType, leadsTo, topTypesOf, typesUnder } from "../types";
import { Level, type Picking } from "./level";
import { Pane } from "./pane";

export interface PickerProps extends Omit<Picking, "goal"> {
  title: string;
  /** Begins inside this provider. */
  providerId?: string;
  /** Only this type can be chosen, as `provider_type`. */
  assetType?: string;
  onClose(): void;
}

/** Browses from a provider down through parents to their children. */
export function Picker({
  title,
  providerId,
  assetType,
  onClose,
  ...picking
}: PickerProps): ReactNode {
  const providers = useProviders().data ?? [];
  const wanted = assetType ? findType(providers, assetType) : undefined;
  const fixedId = wanted?.provider.id ?? providerId;

  const [chosenId, setChosenId] = useState<string>();
  const [path, setPath] = useState<{ item: BrowseItem; type: AssetType }[]>([]);

  // Browse results are cached for going back, and dropped when the picker closes.
  const queries = useQueryClient();
  useEffect(() => () => queries.removeQueries({ queryKey: ["browse"] }), [queries]);

  const provider = providers.find(({ id }) => id === (fixedId ?? chosenId));
  const parent = path.at(-1);
  const goBack = (): void => (parent ? setPath(path.slice(0, -1)) : setChosenId(undefined));

  const typesIn = (provider: Provider, above?: AssetType): AssetType[] => {
    if (wanted?.type.id === ACCOUNT) return above ? [] : [wanted.type];

    return (above ? typesUnder(provider, above) : topTypesOf(provider)).filter(
      (type) => !wanted || leadsTo(provider, type, wanted.type),
    );
  };

  return (
    <Sheet
      tall
      title={parent?.item.display.title ?? (chosenId && provider ? provider.name : title)}
      lead={
        (parent || chosenId) && (
          <Button kind="plain" small icon={ChevronLeft} label="Back" onClick={goBack} />
        )
      }
      onClose={onClose}
    >
      <div className="panes">
        {!fixedId && (
          <Pane label="Services" isCurrent={!provider}>
            <Sources providers={providers} onChoose={setChosenId} />
          </Pane>
        )}
        {provider &&
          [undefined, ...path].map((above, depth) => (
            <Pane
              key={depth}
              label={above?.item.display.title ?? provider.name}
              isCurrent={depth === path.length}
            >
              <Level
                {...picking}
                goal={wanted?.type}
                provider={provider}
                parent={above?.item}
                types={typesIn(provider, above?.type)}
                canOpen={(type) => typesIn(provider, type).length > 0}
                onOpen={(item, type) => setPath([...path, { item, type }])}
              />
            </Pane>
          ))}
      </div>
    </Sheet>
  );
}

function Sources({
  providers,
  onChoose,
}: {
  providers: Provider[];
  onChoose(id: string): void;
}): ReactNode {
  return (
    <Loaded query={useAccounts(useHere().scene.id)}>
      {(accounts) => {
        const sources = providers.filter(
          (provider) =>
            provider.status === "active" &&
            topTypesOf(provider).length > 0 &&
            (!provider.requiresConnection ||
              accounts.some((account) => account.provider === provider.id)),
        );

        return sources.length === 0 ? (
          <Empty icon={Plug} title="Nothing to browse yet" text="Connect an account first.">
            <LinkButton kind="primary" href="/connect">
              View integrations
            </LinkButton>
          </Empty>
        ) : (
          <div className="rows">
            {sources.map((provider) => (
              <Row
                key={provider.id}
                lead={<Logo provider={provider.id} />}
                title={provider.name}
                subtitle={topTypesOf(provider)
                  .map(({ namePlural }) => namePlural)
                  .join(", ")}
                onClick={() => onChoose(provider.id)}
              />
            ))}
          </div>
        );
      }}
    </Loaded>
  );
}

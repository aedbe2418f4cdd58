/** One level of the picker: the things of a type, under one parent or at the top. */
import { useQueryClient } from "@tanstack/react-query";
import { Inbox, Plug, Plus, SearchX } from "lucide-react";
import { type ReactNode, useState } from "react";
import { readAgain } from "../../api/cache";
import type { AssetType, BrowseItem, Provider } from "../../api/contract";
import { useAccounts } from "../../api/queries";
import { ConnectSheet } from "../../integrations/connect";
import { useHere } from "../../shell/scene";
import { Button } from "../../ui/button";
import { Chips, SearchBox, Select } from "../../ui/inputs";
import { LongList } from "../../ui/long-list";
import { More } from "../../ui/more";
import { Sheet } from "../../ui/sheet";
import { Empty, Problem, Skeleton } from "../../ui/states";
import { useSettled } from "../../ui/use-settled";
import { AssetForm } from "../asset-form";
import { ACCOUNT } from "../types";
import { ItemRow } from "./item-row";
import { useEntries } from "./use-entries";

export interface Picking {
  /** The one type that can be chosen. Without it, any can. */
  goal?: AssetType;
  /** The account that is selected at first. */
  accountId?: string;
  /** What choosing an item does. */
  onChoose(item: BrowseItem): void;
  /** Set when items are toggled and the picker stays open. */
  isPinned?(item: BrowseItem): boolean;
}

interface LevelProps extends Picking {
  provider: Provider;
  parent?: BrowseItem;
  types: AssetType[];
  canOpen(type: AssetType): boolean;
  onOpen(item: BrowseItem, type: AssetType): void;
}

const ROW_HEIGHT = 58;
const HEADING_HEIGHT = 38;

export function Level(props: LevelProps): ReactNode {
  const { provider, parent, types, goal } = props;
  const sceneId = useHere().scene.id;
  const queries = useQueryClient();
  const accounts = useAccounts(sceneId).data?.filter((each) => each.provider === provider.id) ?? [];

  const [typeId, setTypeId] = useState<string>();
  const [filter, setFilter] = useState(props.accountId ?? "");
  const [typed, setTyped] = useState("");
  const [sheet, setSheet] = useState<"connect" | "create">();

  const type = types.find(({ id }) => id === typeId) ?? types[0];
  const search = useSettled(typed.trim());
  const position = { accountId: parent?.accountId ?? (filter || undefined), parentId: parent?.id };
  const { pages, entries, needsConnection, message, error } = useEntries(provider, type, {
    ...position,
    search,
  });

  const showsAccounts = !parent && accounts.length > 1;
  const nameOfAccount = ({ accountId }: BrowseItem): string | undefined =>
    showsAccounts && !filter
      ? accounts.find((each) => each.accountId === accountId)?.name
      : undefined;

  function closeSheet(): void {
    setSheet(undefined);
    void readAgain(queries, "browse");
  }

  function body(): ReactNode {
    if (!pages.data)
      return pages.error ? <Problem error={pages.error} retry={pages.refetch} /> : <Skeleton />;

    if (needsConnection) {
      return (
        <Empty icon={Plug} title={`${provider.name} is not connected`} text={message}>
          <Button kind="primary" onClick={() => setSheet("connect")}>
            Connect an account
          </Button>
        </Empty>
      );
    }

    if (entries.length === 0 && !pages.hasNextPage) {
      const title = search ? "Nothing matches" : `No ${type.namePlural.toLowerCase()}`;

      return !error && <Empty icon={search ? SearchX : Inbox} title={title} text={message} />;
    }

    return (
      <LongList
        key={`${type.id} ${filter} ${search}`}
        label={type.namePlural}
        items={entries}
        heightOf={(entry) => (typeof entry === "string" ? HEADING_HEIGHT : ROW_HEIGHT)}
        end={<More pages={pages} />}
      >
        {(entry) =>
          typeof entry === "string" ? (
            <h3 className="group-name one-line">{entry}</h3>
          ) : (
            <ItemRow
              item={entry}
              type={type}
              accountName={nameOfAccount(entry)}
              isPinned={props.isPinned?.(entry)}
              onChoose={!goal || goal === type ? () => props.onChoose(entry) : undefined}
              onOpen={props.canOpen(type) ? () => props.onOpen(entry, type) : undefined}
            />
          )
        }
      </LongList>
    );
  }

  return (
    <>
      <div className="stack">
        {types.length > 1 && (
          <Chips
            label="Type"
            value={type.id}
            onChange={setTypeId}
            choices={types.map(({ id, namePlural }) => ({ value: id, label: namePlural }))}
          />
        )}

        {!needsConnection && (
          <div className="picker-tools">
            <SearchBox
              label={`Search ${type.namePlural.toLowerCase()}`}
              value={typed}
              onChange={setTyped}
            />
            {showsAccounts && (
              <Select
                label="Account"
                value={filter}
                onChange={setFilter}
                choices={[
                  { value: "", label: "All accounts" },
                  ...accounts.map(({ accountId = "", name }) => ({
                    value: accountId,
                    label: name,
                  })),
                ]}
              />
            )}
            {type.crud.create && type.id !== ACCOUNT && (
              <Button
                icon={Plus}
                label={`New ${type.name.toLowerCase()}`}
                onClick={() => setSheet("create")}
              />
            )}
          </div>
        )}
        {error && <Problem error={{ message: error }} retry={pages.refetch} />}
      </div>

      {body()}

      {sheet === "connect" && (
        <ConnectSheet provider={provider} sceneId={sceneId} onClose={closeSheet} />
      )}
      {sheet === "create" && (
        <Sheet title={`New ${type.name.toLowerCase()}`} onClose={closeSheet}>
          <AssetForm
            provider={provider}
            type={type}
            sceneId={sceneId}
            position={position}
            action="Save"
            onSaved={closeSheet}
          />
        </Sheet>
      )}
    </>
  );
}

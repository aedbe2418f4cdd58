import { Check, ChevronDown, PencilLine, Sparkles } from "lucide-react";
import { type ReactNode, useState } from "react";
import { usePages, useProviders } from "../api/queries";
import { ConnectSheet } from "../integrations/connect";
import { useHere } from "../shell/scene";
import { Button } from "../ui/button";
import { matches } from "../ui/format";
import { Chips, SearchBox } from "../ui/inputs";
import { LongList } from "../ui/long-list";
import { More } from "../ui/more";
import { Logo, Row, Tile } from "../ui/parts";
import { Sheet } from "../ui/sheet";
import { Empty, Loaded, Notice, Problem, Skeleton } from "../ui/states";
import {
  isFrom,
  type ModelChoice,
  type ModelSource,
  modelName,
  offersModels,
  useModelSources,
} from "./models";

interface Choosing {
  current?: ModelChoice;
  onChoose(choice: ModelChoice): void;
}

const ROW_HEIGHT = 58;
const FRESH_MS = 60_000;

export function ModelButton({ model, onClick }: { model?: string; onClick(): void }): ReactNode {
  return (
    <button type="button" className="button plain model-button" onClick={onClick}>
      {model && <Logo provider={model.split("/")[0]} size={18} />}
      {model && <span className="unseen">Model: </span>}
      <span className="one-line">{model ? modelName(model) : "Choose a model"}</span>
      <ChevronDown />
    </button>
  );
}

export function ModelSheet({ onClose, ...choosing }: Choosing & { onClose(): void }): ReactNode {
  const { current } = choosing;
  const [chosenIndex, setPlace] = useState<string>();

  return (
    <Sheet tall title="Choose a model" onClose={onClose}>
      <Loaded query={useModelSources(useHere().scene.id)}>
        {(sources) => {
          if (sources.length === 0) return <NoModel />;

          const currentIndex = sources.findIndex((source) => current && isFrom(source, current));
          const index = chosenIndex ?? String(Math.max(currentIndex, 0));

          return (
            <>
              {sources.length > 1 && (
                <Chips
                  label="Account"
                  choices={sources.map(({ name }, each) => ({ value: String(each), label: name }))}
                  value={index}
                  onChange={setPlace}
                />
              )}
              <Models key={index} source={sources[Number(index)] ?? sources[0]} {...choosing} />
            </>
          );
        }}
      </Loaded>
    </Sheet>
  );
}

export function useModels({
  provider,
  accountId,
}: ModelSource): ReturnType<typeof usePages<"browse">> {
  return usePages(
    "browse",
    { provider: provider.id, query: { sceneId: useHere().scene.id, type: "model", accountId } },
    { enabled: provider.hasBrowse, staleTime: FRESH_MS },
  );
}

function Models({ source, current, onChoose }: Choosing & { source: ModelSource }): ReactNode {
  const { provider, accountId } = source;
  const [search, setSearch] = useState("");
  const pages = useModels(source);

  const typed = search.trim();
  const listed = pages.data?.pages.flatMap(({ items }) => items) ?? [];
  const problem = pages.data?.pages.find(({ error }) => error)?.error;

  const rows = listed
    .filter(({ id, name }) => matches(typed, id, name))
    .map(({ id, name }) => ({ id, title: name, isTyped: false }));

  // A vendor may list no models, or not its newest.
  if (typed && !listed.some(({ id }) => id === typed))
    rows.push({ id: typed, title: `Use “${typed}”`, isTyped: true });

  return (
    <>
      <div className="line">
        <SearchBox label="Search, or type a model’s id" value={search} onChange={setSearch} />
      </div>
      {problem && <Notice tone="yellow">{problem}</Notice>}
      {!pages.data && <Problem error={pages.error} retry={pages.refetch} />}
      {pages.isLoading && <Skeleton />}

      {rows.length === 0 && !pages.isLoading && !pages.hasNextPage ? (
        <Empty icon={PencilLine} title="No models are listed" text="Type a model’s id above." />
      ) : (
        <LongList
          label="Models"
          items={rows}
          heightOf={() => ROW_HEIGHT}
          end={<More pages={pages} />}
        >
          {({ id, title, isTyped }) => {
            const model = `${provider.id}/${id}`;
            const isCurrent = current?.model === model && isFrom(source, current);

            return (
              <Row
                lead={isTyped ? <Tile icon={PencilLine} /> : <Logo provider={provider.id} />}
                title={title}
                subtitle={isTyped || title === id ? source.name : id}
                onClick={() => onChoose({ model, accountId })}
              >
                {isCurrent && <Check role="img" aria-label="In use" />}
              </Row>
            );
          }}
        </LongList>
      )}
    </>
  );
}

export function NoModel(): ReactNode {
  const { scene } = useHere();
  const providers = useProviders().data?.filter(offersModels) ?? [];
  const [connectingId, setConnecting] = useState<string>();
  const connecting = providers.find(({ id }) => id === connectingId);

  return (
    <Empty
      icon={Sparkles}
      title="Connect a model"
      text="To chat, connect an account with a model provider."
    >
      {providers.map(({ id, name }) => (
        <Button key={id} onClick={() => setConnecting(id)}>
          <Logo provider={id} size={20} />
          {name}
        </Button>
      ))}
      {connecting && (
        <ConnectSheet
          provider={connecting}
          sceneId={scene.id}
          onClose={() => setConnecting(undefined)}
        />
      )}
    </Empty>
  );
}

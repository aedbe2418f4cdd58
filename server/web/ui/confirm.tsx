import { AlertDialog } from "@base-ui/react/alert-dialog";
import { createContext, type ReactNode, use, useState } from "react";

export interface Confirmation {
  question: string;
  details?: string[];
  /** The label of the confirm button. */
  verb: string;
  isDangerous?: boolean;
}

type Ask = (confirmation: Confirmation) => Promise<boolean>;

const AskContext = createContext<Ask>(async () => false);

export function useConfirm(): Ask {
  return use(AskContext);
}

export function ConfirmProvider({ children }: { children: ReactNode }): ReactNode {
  const [asked, setAsked] = useState<Confirmation & { resolve(answer: boolean): void }>();
  const [isOpen, setOpen] = useState(false);

  const [ask] = useState(
    (): Ask => (confirmation) =>
      new Promise((resolve) => {
        setAsked({ ...confirmation, resolve });
        setOpen(true);
      }),
  );

  function answer(isConfirmed: boolean): void {
    asked?.resolve(isConfirmed);
    setOpen(false);
  }

  return (
    <AskContext value={ask}>
      {children}

      <AlertDialog.Root open={isOpen} onOpenChange={() => answer(false)}>
        <AlertDialog.Portal>
          <AlertDialog.Backdrop className="backdrop" />
          <AlertDialog.Popup className="sheet question">
            <div className="sheet-body">
              <AlertDialog.Title className="sheet-title">{asked?.question}</AlertDialog.Title>
              {asked?.details?.length ? (
                <AlertDialog.Description>{asked.details.join(" ")}</AlertDialog.Description>
              ) : null}

              <div className="answers">
                <AlertDialog.Close className="button">Cancel</AlertDialog.Close>
                <button
                  type="button"
                  className={asked?.isDangerous ? "button danger" : "button primary"}
                  onClick={() => answer(true)}
                >
                  {asked?.verb}
                </button>
              </div>
            </div>
          </AlertDialog.Popup>
        </AlertDialog.Portal>
      </AlertDialog.Root>
    </AskContext>
  );
}

import { useMutation } from "@tanstack/react-query";
import { type Confirmation, useConfirm } from "./confirm";
import { errorText } from "./format";
import { useToast } from "./toasts";

export interface ActionOptions {
  /** A confirmation to ask for first. */
  confirm?: Confirmation;
  /** A success toast, for when the page itself shows no change. */
  done?: string;
}

export interface Action {
  act(run: () => Promise<unknown>, options?: ActionOptions): Promise<void>;
  isPending: boolean;
}

/** Runs a mutation, refetches what is on screen, and shows a failure in a toast. */
export function useAction(): Action {
  const ask = useConfirm();
  const toast = useToast();
  const { mutateAsync, isPending } = useMutation({
    mutationFn: (run: () => Promise<unknown>) => run(),
  });

  async function act(
    run: () => Promise<unknown>,
    { confirm, done }: ActionOptions = {},
  ): Promise<void> {
    if (confirm && !(await ask(confirm))) return;

    try {
      await mutateAsync(run);
      if (done) toast(done);
    } catch (error) {
      toast(errorText(error), "problem");
    }
  }

  return { act, isPending };
}

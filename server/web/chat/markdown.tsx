/** Renders a model's Markdown. HTML is escaped, and no image is ever fetched. */
import { ImageOff, Square, SquareCheck } from "lucide-react";
import { memo, type ReactNode } from "react";
import ReactMarkdown, { type Components } from "react-markdown";
import remarkGfm from "remark-gfm";
import { Code } from "../ui/parts";
import { destinationOf } from "./destination";

const PLUGINS = [remarkGfm];

const COMPONENTS: Components = {
  // The page has its own headings, which a model's must not outrank.
  h1: "h3",
  h2: "h3",

  a({ href = "", children }) {
    const destination = destinationOf(href);
    if (!destination) return children;

    const isItsOwnAddress = children === destination.href || `${children}/` === destination.href;

    return (
      <>
        <a
          href={destination.href}
          title={destination.href}
          target="_blank"
          rel="noopener noreferrer"
        >
          {children}
        </a>
        {!isItsOwnAddress && children !== destination.name && (
          <bdi className="quiet"> ({destination.name})</bdi>
        )}
      </>
    );
  },

  // Loading it would send its address, and whatever a model put in that, to another host.
  img: ({ alt }) => (
    <span className="left-out">
      <ImageOff /> {alt ? `Image not shown: ${alt}` : "Image not shown"}
    </span>
  ),

  pre({ node }) {
    const code = node?.children[0];
    if (code?.type !== "element") return null;

    const text = code.children.map((child) => (child.type === "text" ? child.value : "")).join("");
    const language = /language-(.+)/.exec(String(code.properties.className))?.[1];

    return <Code label="the code" heading={language} text={text.replace(/\n$/, "")} />;
  },

  table: ({ children }) => (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it may scroll, and a keyboard must be able to.
    <div className="markdown-table" tabIndex={0}>
      <table>{children}</table>
    </div>
  ),

  input: ({ checked }) =>
    checked ? (
      <SquareCheck role="img" aria-label="Done" />
    ) : (
      <Square role="img" aria-label="To do" />
    ),
};

export const Markdown = memo(function Markdown({ text }: { text: string }): ReactNode {
  return (
    <div className="markdown">
      <ReactMarkdown remarkPlugins={PLUGINS} components={COMPONENTS}>
        {text}
      </ReactMarkdown>
    </div>
  );
});

import { useEffect, useRef, useState } from "react";
import { Icon } from "./Icon";

/** Text with a copy button. */
export function Snippet({ label, text }: { label: string; text: string }) {
  const code = useRef<HTMLElement>(null);
  const [isCopied, setCopied] = useState(false);
  useEffect(() => {
    if (!isCopied) return;
    const timer = window.setTimeout(() => setCopied(false), 2000);
    return () => window.clearTimeout(timer);
  }, [isCopied]);

  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
    } catch {
      // Over plain HTTP there is no clipboard API.
      if (code.current) window.getSelection()?.selectAllChildren(code.current);
      setCopied(document.execCommand("copy"));
    }
  }

  return (
    <figure className="snippet">
      <figcaption>{label}</figcaption>
      <div>
        <code ref={code}>{text}</code>
        <button type="button" className="quiet" onClick={copy}>
          <Icon name={isCopied ? "check" : "copy"} label={isCopied ? "Copied" : `Copy: ${label}`} />
        </button>
      </div>
    </figure>
  );
}

import { type ComponentProps, useEffect, useEffectEvent, useState } from "react";
import { useSearchParams } from "wouter";

interface Props extends Omit<ComponentProps<"input">, "onChange"> {
  label: string;
  value: string;
  onChange: (value: string) => void;
}

/** Reports the text once typing pauses. The "/" key focuses the page's first search box. */
export function SearchBox({ label, value, onChange, ...input }: Props) {
  const [typed, setTyped] = useState(value);
  const report = useEffectEvent((text: string) => text !== value && onChange(text));
  useEffect(() => setTyped(value), [value]);
  useEffect(() => {
    const timer = window.setTimeout(() => report(typed), 250);
    return () => window.clearTimeout(timer);
  }, [typed]);

  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      maxLength={200}
      autoCapitalize="off"
      spellCheck={false}
      value={typed}
      onChange={(event) => setTyped(event.target.value)}
      {...input}
    />
  );
}

/** A filter that is kept in the address, so that it can be shared and survives going back. It resets the page. */
export function useFilter(name: string) {
  const [parameters, setParameters] = useSearchParams();
  function onChange(value: string) {
    const next = new URLSearchParams(window.location.search);
    if (value) next.set(name, value);
    else next.delete(name);
    next.delete("page");
    setParameters(next, { replace: true });
  }

  return { value: parameters.get(name) ?? "", onChange };
}

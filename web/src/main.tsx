// Import the shared styles first, so that a page's own styles override them.
import "./styles/tokens.css";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/controls.css";
import { QueryClientProvider } from "@tanstack/react-query";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { Router } from "wouter";
import { basePath } from "./api/client";
import { queryClient } from "./api/queries";
import { App } from "./shell/App";
import { applyTheme, storedTheme } from "./shell/theme";
import { guardAgainstDoubleClicks } from "./ui/doubleClicks";

applyTheme(storedTheme());
guardAgainstDoubleClicks();

createRoot(document.getElementById("app") as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <Router base={basePath}>
        <App />
      </Router>
    </QueryClientProvider>
  </StrictMode>,
);

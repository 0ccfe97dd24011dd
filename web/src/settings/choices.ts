import type { Schemas } from "../api/types";

export const visibilities: Record<Schemas["Visibility"], string> = {
  private: "Private: members only",
  internal: "Internal: everybody who has signed in",
  public: "Public: anybody",
};

export const events = ["push", "pull_request", "pull_request_closed", "tag", "release", "deployment", "cron", "manual"];

import { Component, type ReactNode } from "react";
import { Problem } from "../ui/States";

interface Props {
  location: string;
  children: ReactNode;
}

/** Catches a page that fails. The usual cause is an upgrade of the server, after which the old scripts are gone. */
export class Boundary extends Component<Props, { hasFailed: boolean }> {
  state = { hasFailed: false };

  static getDerivedStateFromError() {
    return { hasFailed: true };
  }

  componentDidUpdate(before: Props) {
    if (this.state.hasFailed && before.location !== this.props.location) this.setState({ hasFailed: false });
  }

  render() {
    if (!this.state.hasFailed) return this.props.children;
    const error = new Error("This page could not be shown. The server may have been upgraded since it was opened.");
    return <Problem error={error} retry={() => window.location.reload()} />;
  }
}

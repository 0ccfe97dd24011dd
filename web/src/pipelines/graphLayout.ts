import { graphlib, layout } from "@dagrejs/dagre";

export const nodeSize = { width: 188, height: 50 };

/** Each workflow's pid, with the pids of its dependencies. */
export type Shape = [pid: number, needs: number[]][];

/**
 * Places the workflows from left to right, each as early as it can start. Dagre puts nodes as late as it can, so it
 * is given the graph backwards.
 */
export function layOut(shape: Shape) {
  const graph = new graphlib.Graph().setGraph({
    rankdir: "RL",
    nodesep: 10,
    ranksep: 44,
    edgesep: 10,
    ranker: "longest-path",
  });
  const edges = shape.flatMap(([pid, needs]) => needs.map((need) => ({ from: need, to: pid })));
  for (const [pid] of shape) graph.setNode(String(pid), { ...nodeSize });
  for (const { from, to } of edges) graph.setEdge(String(to), String(from), {});
  layout(graph);

  const centre = (pid: number): Point => graph.node(String(pid));
  const half = nodeSize.width / 2;
  function pathOf(from: number, to: number): string {
    // Dagre gives a point in each column and in each gap. An edge runs level through the columns that it passes.
    const points: Point[] = graph.edge(String(to), String(from)).points.slice(1, -1).reverse();
    const passed = points.filter((_, index) => index % 2 === 1);
    let last = { x: centre(from).x + half, y: centre(from).y };
    let path = `M${last.x} ${last.y}`;
    for (const { x, y } of [...passed, centre(to)]) {
      const middle = (last.x + x - half) / 2;
      path += `H${last.x}C${middle} ${last.y} ${middle} ${y} ${x - half} ${y}`;
      last = { x: x + half, y };
    }

    return path;
  }

  return {
    size: { width: graph.graph().width, height: graph.graph().height },
    placeOf: (pid: number) => ({ left: centre(pid).x - half, top: centre(pid).y - nodeSize.height / 2 }),
    paths: edges.map(({ from, to }) => pathOf(from, to)),
  };
}

interface Point {
  x: number;
  y: number;
}

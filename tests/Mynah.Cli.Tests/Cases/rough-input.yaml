# Inputs of the kinds that have broken other CI systems, and files as people really save them.

- name: A commit message with quotes and a colon arrives intact
  files:
    .woodpecker.yaml: |
      steps:
        - name: show
          image: mynah-test/box
          environment:
            SINGLE: '${CI_COMMIT_MESSAGE}'
            PLAIN: ${CI_COMMIT_MESSAGE}
          commands: ['echo "1 $SINGLE"', 'echo "2 $PLAIN"']
  args: [--message, "Fix: don't drop \"b\" #12"]
  exit: 0
  prints: ["1 Fix: don't drop \"b\" #12", "2 Fix: don't drop \"b\" #12"]

- name: A commit message cannot add keys to a step
  files:
    .woodpecker.yaml: |
      steps:
        - name: show
          image: mynah-test/box
          environment: {NOTE: "${CI_COMMIT_MESSAGE}"}
          commands: ['echo "extra=$${EXTRA:-unset}"']
  args: [--message, 'x", EXTRA: "added']
  exit: 0
  prints: [extra=unset]

- name: Every line of a multi-line secret is masked, but its lone brackets are not
  files:
    .woodpecker.yaml: |
      steps:
        - name: show
          image: mynah-test/box
          environment:
            KEY: {from_secret: key}
          commands: ['echo "$KEY"', 'echo "[{size,3}]"']
  args: [--secret, "key={\n  \"id\": \"plum-4471\",\n\n  \"pass\": \"quince-9023\"\n}"]
  exit: 0
  hides: [plum-4471, quince-9023]
  prints: ["[{size,3}]"]

- name: A secret written in two pieces is masked
  files:
    .woodpecker.yaml: |
      steps:
        - name: show
          image: mynah-test/box
          environment:
            KEY: {from_secret: key}
          commands:
            - printf %s "$KEY" | head -c 7; sleep 1; printf '%s\n' "$KEY" | tail -c +8
            - echo end
  args: [--secret, key=walnut-hazel-7781]
  exit: 0
  hides: [walnut-, hazel-7781]
  prints: ["********", end]

- name: The base64 form of a secret is masked
  files:
    .woodpecker.yaml: |
      steps:
        - name: show
          image: mynah-test/box
          environment:
            KEY: {from_secret: key}
          commands: ['printf %s "$KEY" | base64', echo end]
  args: [--secret, key=walnut-hazel-7781]
  exit: 0
  hides: [d2FsbnV0LWhhemVsLTc3]
  prints: [end]

- name: Output after a 20 MB line is kept
  files:
    .woodpecker.yaml: |
      steps:
        - name: long
          image: mynah-test/box
          commands: [echo before, "head -c 20000000 /dev/zero | tr '\\000' x; echo", echo after]
  exit: 0
  order: [before, after]

- name: Output that is not UTF-8 does not stop the log
  files:
    .woodpecker.yaml: |
      steps:
        - name: bytes
          image: mynah-test/box
          commands:
            - printf '\377\376\000\n'
            - echo "grüße 世界"
  exit: 0
  prints: ["grüße 世界"]

- name: No line of a fast, long log is lost
  files:
    .woodpecker.yaml: |
      steps: [{name: many, image: mynah-test/box, commands: [seq 300000]}]
  exit: 0
  counts: {'\d+': 300000}

- name: A command that reads its input does not swallow the next
  files:
    .woodpecker.yaml: |
      steps: [{name: s, image: mynah-test/box, commands: [cat, echo still here]}]
  exit: 0
  prints: [still here]

- name: A step's background process and files outside the workspace end with the step
  files:
    .woodpecker.yaml: |
      steps:
        - name: first
          image: mynah-test/box
          commands:
            - touch /tmp/stray
            - (sleep 1; touch late) &
        - name: second
          image: mynah-test/box
          commands: [sleep 2, test ! -e /tmp/stray, test ! -e late, echo clean]
  exit: 0
  prints: [clean]

- name: A file saved on Windows, with a byte-order mark and CRLF, runs
  encoding: utf-8-sig
  newline: "\r\n"
  files:
    .woodpecker.yaml: |
      steps:
        - name: s
          image: mynah-test/box
          commands: |
            word=café
            echo "<$word>"
  exit: 0
  prints: ["<café>"]

- name: A tab used as indentation is refused with its line
  files:
    .woodpecker.yaml: "steps:\n  - name: s\n\timage: mynah-test/box\n"
  exit: 2
  stderr: ['woodpecker\.yaml:3', '\btab']

- name: Aliases that expand without bound are refused quickly
  files:
    .woodpecker.yaml: |
      variables:
        - &a [x, x, x, x, x, x, x, x, x, x]
        - &b [*a, *a, *a, *a, *a, *a, *a, *a, *a, *a]
        - &c [*b, *b, *b, *b, *b, *b, *b, *b, *b, *b]
        - &d [*c, *c, *c, *c, *c, *c, *c, *c, *c, *c]
        - &e [*d, *d, *d, *d, *d, *d, *d, *d, *d, *d]
        - &f [*e, *e, *e, *e, *e, *e, *e, *e, *e, *e]
        - &g [*f, *f, *f, *f, *f, *f, *f, *f, *f, *f]
        - &h [*g, *g, *g, *g, *g, *g, *g, *g, *g, *g]
        - &i [*h, *h, *h, *h, *h, *h, *h, *h, *h, *h]
      steps: [{name: s, image: mynah-test/box-env, settings: {big: *i}}]
  exit: 2
  stderr: ['limit|too (many|large|big)']

- name: Crow's documented JSON form of list settings is available
  files:
    .crow/deploy.yaml: |
      steps:
        - name: s
          image: mynah-test/box-env
          settings:
            targets: [east, west]
            config: {retries: 3}
  args: [--plugin-settings, json]
  exit: 0
  prints: ['PLUGIN_TARGETS=["east","west"]', 'PLUGIN_CONFIG={"retries":"3"}']

# Pipelines of several workflows, as a team with a monorepo writes them.

- name: A failure before a filtered-out workflow stops what comes after it
  files:
    .mynah/lint.yaml: 'steps: [{name: lint, image: mynah-test/box, commands: [exit 1]}]'
    .mynah/api.yaml: |
      depends_on: [lint]
      when: {path: 'api/**'}
      steps: [{name: test, image: mynah-test/box, commands: [echo tested]}]
    .mynah/deploy.yaml: |
      depends_on: [{name: api, optional: true}]
      steps: [{name: ship, image: mynah-test/box, commands: [echo shipped]}]
  args: [--changed, README.md]
  exit: 1
  workflows: {lint: failure, deploy: skipped}

- name: A notifier gets the names and the reports of failed workflows
  files:
    .mynah/lint.yaml: 'steps: [{name: lint, image: mynah-test/box, commands: [echo fine]}]'
    .mynah/test.yaml: |
      artifacts: {paths: [report.txt], when: always}
      steps: [{name: test, image: mynah-test/box, commands: [echo two tests broke > report.txt, exit 1]}]
    .mynah/tell.yaml: |
      depends_on: [lint, test]
      runs_on: [any_failure]
      steps: [{name: tell, image: mynah-test/box, commands: ['echo "failed: $CI_FAILED_WORKFLOWS"', cat report.txt]}]
  exit: 1
  prints: ['failed: test', two tests broke]

- name: Two combinations that deliver one file are both named
  files: &release
    .mynah/build.yaml: |
      matrix: {OS: [linux, darwin]}
      artifacts: [dist]
      steps:
        - {name: make, image: mynah-test/box, commands: [mkdir dist, touch dist/app "dist/$OS", echo "built $OS"]}
    .mynah/pack.yaml: |
      depends_on: [build]
      steps:
        - {name: make, image: mynah-test/box, commands: ['echo "packed [$(echo $(ls dist 2>/dev/null))]"']}
  exit: 0
  prints: ['packed [app darwin linux]']
  counts: {'warning: both "build \(OS=linux\)" and "build \(OS=darwin\)" deliver the artifact dist/app;.*': 1}

- name: One combination can be picked by the name that plan prints
  files: *release
  args: [--workflow, build (OS=darwin)]
  exit: 0
  prints: [built darwin]
  never: [built linux]

- name: A step picked with its workflow runs alone, and is told what it lacks
  files: *release
  args: [--step, pack/make]
  exit: 0
  prints: ['packed []']
  never: [built linux]
  stderr: ['the artifacts of "build" are missing in "pack"', --with-deps]

- name: A workflow picked with its dependencies gets their artifacts
  files: *release
  args: [--workflow, pack, --with-deps]
  exit: 0
  prints: ['packed [app darwin linux]']
  hides: [are missing]

- name: A missing test report says where it was looked for
  files:
    .mynah.yaml: |
      workspace: {base: /work, path: app}
      steps: [{name: test, image: mynah-test/box, commands: [echo none], reports: {junit: [unit.xml, 'e2e/*.xml']}}]
  exit: 0
  counts: {'warning: no test report matches unit\.xml or e2e/\*\.xml in /work/app;.*': 1}

- name: Workflows of one concurrency group run one after another
  files:
    .mynah.yaml: |
      matrix: {N: [1, 2]}
      concurrency: 1
      steps:
        - {name: enter, image: mynah-test/box, commands: ['echo "enter $N"']}
        - {name: leave, image: mynah-test/box, commands: ['echo "leave $N"']}
  exit: 0
  order: [enter 1, leave 1, enter 2, leave 2]

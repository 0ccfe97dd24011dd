# What Mynah adds to the workflow syntax. These keys work under .mynah, .crow and .woodpecker alike.

- name: A cache saved by one run is restored in the next
  files:
    lock.txt: "v1\n"
    .woodpecker.yaml: |
      cache:
        - key: 'deps-{{ sha256sum "lock.txt" }}'
          paths: [deps]
      steps:
        - name: s
          image: mynah-test/box
          commands: ['cat deps/lib || echo cold', mkdir -p deps, echo warm > deps/lib]
  warmup: 1
  exit: 0
  prints: [warm]
  never: [cold]

- name: Artifacts reach dependent workflows only
  files:
    .mynah/build.yaml: |
      artifacts: ['out/**']
      steps: [{name: s, image: mynah-test/box, commands: [mkdir out, echo built > out/app, touch scratch]}]
    .mynah/ship.yaml: |
      depends_on: [build]
      steps: [{name: s, image: mynah-test/box, commands: [test ! -e scratch, cat out/app]}]
    .mynah/other.yaml: |
      steps: [{name: s, image: mynah-test/box, commands: [sleep 2, test ! -e out, echo apart]}]
  exit: 0
  prints: [built, apart]

- name: A workflow that needs approval waits
  files: &gated
    .mynah/build.yaml: |
      steps: [{name: s, image: mynah-test/box, commands: [echo built]}]
    .mynah/deploy.yaml: |
      depends_on: [build]
      approval: {required: true}
      steps: [{name: s, image: mynah-test/box, commands: [echo deployed]}]
  exit: 3
  prints: [built]
  never: [deployed]
  workflows: {deploy: blocked}

- name: An approved workflow runs
  files: *gated
  args: [--approve]
  exit: 0
  order: [built, deployed]

- name: Steps wait until a service is ready
  files:
    .woodpecker.yaml: |
      services:
        - name: site
          image: mynah-test/box
          commands: [sleep 2, httpd -f -p 8080 -h /srv]
          ready: {port: 8080}
      steps: [{name: s, image: mynah-test/box, commands: ['wget -qO- http://site:8080/']}]
  exit: 0
  prints: [hello from web]

- name: A service that never becomes ready fails the workflow
  files:
    .woodpecker.yaml: |
      services:
        - name: site
          image: mynah-test/box
          commands: [sleep 100]
          ready: {command: test -e /tmp/never, timeout: 2s}
      steps: [{name: s, image: mynah-test/box, commands: [echo ran]}]
  exit: 1
  never: [ran]

- name: A step past its timeout fails and the rescue step runs
  files:
    .woodpecker.yaml: |
      steps:
        - {name: slow, image: mynah-test/box, timeout: 1s, commands: [sleep 100]}
        - {name: tell, image: mynah-test/box, commands: [echo told], when: {status: failure}}
  exit: 1
  prints: [told]
  steps: {woodpecker/slow: failure}

- name: A failing step is retried as often as allowed
  files:
    .woodpecker.yaml: |
      steps:
        - name: flaky
          image: mynah-test/box
          retries: 2
          commands: [echo try, echo x >> tries, test "$(wc -l < tries)" -eq 3]
  exit: 0
  counts: {try: 3}

- name: An output of one step reaches a later plugin and a later command
  files:
    .woodpecker.yaml: |
      steps:
        - {name: version, image: mynah-test/box, commands: ['echo "VERSION=4.5.6" >> "$CI_OUTPUT"']}
        - {name: publish, image: mynah-test/box-env, settings: {tag: {from_output: VERSION}}}
        - name: say
          image: mynah-test/box
          environment: {V: {from_output: VERSION}}
          commands: ['echo "got $V"']
  exit: 0
  prints: [PLUGIN_TAG=4.5.6, got 4.5.6]
  never: [VERSION=4.5.6]

- name: A workflow can be written in Jsonnet with an import
  files:
    .crow/lib.libsonnet: |
      { say(word):: { name: word, image: 'mynah-test/box', commands: ['echo said ' + word] } }
    .crow/build.jsonnet: |
      local lib = import 'lib.libsonnet';
      { steps: [lib.say(word) for word in ['one', 'two']] }
  exit: 0
  order: [said one, said two]

- name: Jsonnet that never ends is refused quickly
  files:
    .agola/config.jsonnet: |
      local f(n) = if n == 0 then 1 else f(n - 1) + f(n - 1);
      { runs: [{ name: 'r' + f(80), tasks: [] }] }
  exit: 2
  stderr: ['config\.jsonnet', 'limit|too (long|many)']

- name: Jsonnet cannot import a file outside the repository
  files:
    .agola/config.jsonnet: |
      { runs: [{ name: importstr '../../../../../../etc/passwd', tasks: [] }] }
  exit: 2
  hides: ['root:x:']
  stderr: [passwd]

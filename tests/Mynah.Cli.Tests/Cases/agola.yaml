# Black-box cases for the Agola dialect.

# ---- Formats ----

- name: Short and long step forms run in the order written
  files:
    .agola/config.yml: |
      version: v0
      runs:
        - name: main run
          tasks:
            - name: all forms
              runtime:
                type: pod
                arch: amd64
                containers:
                  - image: mynah-test/box
              steps:
                - run: echo one-string
                - run:
                    command: echo two-map
                - type: run
                  command: echo three-typed
                - run:
                    name: several lines
                    command: |
                      word=four
                      echo "$word-script"
  exit: 0
  order: [one-string, two-map, three-typed, four-script]
  workflows: {"main run/all forms": success}

- name: A JSON config runs
  files:
    .agola/config.json: |
      {
        "version": "v0",
        "runs": [{
          "name": "ci",
          "tasks": [
            {"name": "first",
             "runtime": {"containers": [{"image": "mynah-test/box"}]},
             "environment": {"DISH": "soup"},
             "steps": [{"type": "run", "command": "echo \"dish=$DISH\""}]},
            {"name": "second",
             "runtime": {"containers": [{"image": "mynah-test/box"}]},
             "depends": [{"task": "first", "conditions": ["on_success"]}],
             "steps": [{"run": "echo after-soup"}]}
          ]
        }]
      }
  exit: 0
  order: [dish=soup, after-soup]
  workflows: {ci/first: success, ci/second: success}

- name: A plain-object jsonnet config is chosen over the YAML and JSON ones
  files:
    .agola/config.jsonnet: |
      local base = { runtime: { containers: [{ image: 'mynah-test/box' }] } };
      { runs: [{ name: 'ci', tasks: [base { name: 'pick', steps: [{ run: 'echo from-' + 'jsonnet' }] }] }] }
    .agola/config.yml: |
      runs:
        - name: yml
          tasks:
            - name: pick
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo from-yml}]
    .agola/config.json: |
      {"runs": [{"name": "json", "tasks": [{"name": "pick",
        "runtime": {"containers": [{"image": "mynah-test/box"}]},
        "steps": [{"run": "echo from-json"}]}]}]}
  exit: 0
  prints: [from-jsonnet]
  never: [from-yml, from-json]
  workflows: {ci/pick: success}

- name: A jsonnet comprehension builds a task matrix that a last task waits for
  files:
    .agola/config.jsonnet: |
      local pod(tag) = { type: 'pod', arch: 'amd64', containers: [{ image: 'mynah-test/box:' + tag }] };
      local cell(tag, mode) = {
        name: 'check %s %s' % [tag, mode],
        runtime: pod(tag),
        environment: { MODE: mode },
        steps: [{ type: 'run', command: 'echo "cell ' + tag + ' $MODE"' }],
      };
      local cells = [
        cell(tag, mode)
        for tag in ['1', '2']
        for mode in ['debug', 'release']
        if !(tag == '1' && mode == 'release')
      ];
      function(ctx) {
        runs: [{
          name: 'matrix',
          tasks: cells + [{
            name: 'sum up',
            runtime: pod('2'),
            depends: [c.name for c in cells],
            steps: [{ type: 'run', command: 'echo cells=%d' % std.length(cells) }],
          }],
        }],
      }
  exit: 0
  prints: [cell 1 debug, cell 2 debug, cell 2 release]
  never: [cell 1 release]
  order: [cell 2 release, cells=3]
  workflows:
    matrix/check 1 debug: success
    matrix/check 2 debug: success
    matrix/check 2 release: success
    matrix/sum up: success

- name: The jsonnet ctx describes a branch push
  files:
    .agola/config.jsonnet: |
      function(ctx) {
        runs: [{
          name: 'ci',
          tasks: [{
            name: 'show',
            runtime: { containers: [{ image: 'mynah-test/box' }] },
            environment: { CTX_SHA: ctx.commit_sha },
            steps: [
              { run: 'echo "type=%(ref_type)s ref=%(ref)s branch=%(branch)s tag=[%(tag)s] pr=[%(pull_request_id)s]"' % ctx },
              { run: 'test "$CTX_SHA" = "$AGOLA_GIT_COMMITSHA" && echo "same sha of ${#CTX_SHA}"' },
            ],
          }],
        }],
      }
  args: [--branch, feature/wings]
  exit: 0
  prints:
    - "type=branch ref=refs/heads/feature/wings branch=feature/wings tag=[] pr=[]"
    - same sha of 40

- name: Jsonnet std functions and text blocks shape a tag run from ctx
  files:
    .agola/config.jsonnet: |
      local task(name, script) = {
        name: name,
        runtime: { containers: [{ image: 'mynah-test/box' }] },
        steps: [{ type: 'run', name: name, command: script }],
      };
      function(ctx)
        local parts = std.map(std.parseInt, std.split(std.substr(ctx.tag, 1, std.length(ctx.tag) - 1), '.'));
        {
          runs: [{
            name: 'ci',
            tasks: std.prune([
              if ctx.ref_type == 'branch' then task('snapshot', 'echo snapshot-built'),
              if std.startsWith(ctx.tag, 'v') then task('release', |||
                echo "next %s"
                echo "%s branch=[%s]"
              ||| % [
                std.join('.', [std.toString(n) for n in [parts[0], parts[1] + 1, 0]]),
                std.asciiUpper(ctx.ref_type),
                ctx.branch,
              ]),
            ]),
          }],
        }
  args: [--event, tag, --tag, v3.9.4]
  exit: 0
  prints: [next 3.10.0, "TAG branch=[]"]
  never: [snapshot-built]
  workflows: {ci/release: success}

# ---- Environment and variables ----

- name: Steps of a branch push see CI and the AGOLA variables
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: show
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run:
                    name: show
                    command: |
                      echo "ci=$CI type=$AGOLA_GIT_REF_TYPE ref=$AGOLA_GIT_REF branch=$AGOLA_GIT_BRANCH"
                      echo "tag=[${AGOLA_GIT_TAG-unset}] pr=[${AGOLA_PULL_REQUEST_ID-unset}]"
                      echo "$AGOLA_GIT_COMMITSHA" | grep -Eq '^[0-9a-f]{40}$' && echo sha-ok
                      test "$AGOLA_RUN_COUNTER" -ge 1 && echo counter-ok
                      test -n "$AGOLA_REPOSITORY_URL" && echo url-ok
  exit: 0
  prints:
    - ci=true type=branch ref=refs/heads/main branch=main
    - "tag=[] pr=[]"
    - sha-ok
    - counter-ok
    - url-ok

- name: A pull request ref alone simulates a pull request
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: show
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: echo "type=$AGOLA_GIT_REF_TYPE id=$AGOLA_PULL_REQUEST_ID ref=$AGOLA_GIT_REF branch=[$AGOLA_GIT_BRANCH]"
  args: [--ref, refs/pull/31/head]
  exit: 0
  prints: ["type=pull_request id=31 ref=refs/pull/31/head branch=[]"]

- name: Step environment beats task environment, which beats the container's
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: layers
              runtime:
                containers:
                  - image: mynah-test/box
                    environment: {A: container, B: container, C: container}
              environment: {B: task, C: task}
              steps:
                - run:
                    command: echo "first $A $B $C"; export A=leaked
                    environment: {C: step}
                - run: echo "second $A $B $C"
  exit: 0
  order: [first container task step, second container task task]

- name: from_variable fills container, task and step values and an unknown variable is empty
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: vars
              runtime:
                containers:
                  - image: mynah-test/box
                    environment:
                      IN_CONTAINER: {from_variable: alpha}
              environment:
                IN_TASK: {from_variable: beta}
                ABSENT: {from_variable: neverdefined}
              steps:
                - run:
                    name: lengths
                    environment:
                      IN_STEP: {from_variable: gamma}
                    command: |
                      echo "lengths ${#IN_CONTAINER} ${#IN_TASK} ${#IN_STEP}"
                      echo "absent=[${ABSENT-unset}] unasked=[${alpha-unset}]"
                      echo "shown $IN_TASK"
  args: [--var, alpha=qx7zk, --var, beta=plum-9-otter, --var, gamma=zz81kkw]
  exit: 0
  prints: [lengths 5 12 7, "absent=[] unasked=[unset]"]
  hides: [plum-9-otter]

- name: Registry credentials are accepted at every level and reach neither steps nor output
  files:
    .agola/config.yml: |
      docker_registries_auth:
        one.registry.invalid: {username: reader, password: {from_variable: regpass}}
      runs:
        - name: ci
          docker_registries_auth:
            two.registry.invalid:
              type: basic
              username: writer
              password: {from_variable: regpass}
          tasks:
            - name: pull
              docker_registries_auth:
                three.registry.invalid:
                  type: encodedauth
                  auth: {from_variable: regauth}
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: echo "copies=$(env | grep -c 'heron-4[1]' || true)"
  args: [--var, regpass=heron-41-kelp, --var, regauth=Ym90Omhlcm9u]
  exit: 0
  prints: [copies=0]
  hides: [heron-41-kelp, Ym90Omhlcm9u]

# ---- when ----

- name: Only the runs whose when matches are started
  files:
    .agola/config.yml: |
      runs:
        - name: always
          tasks:
            - {name: t, runtime: {containers: [{image: mynah-test/box}]}, steps: [{run: echo always-ran}]}
        - name: trunk
          when: {branch: main}
          tasks:
            - {name: t, runtime: {containers: [{image: mynah-test/box}]}, steps: [{run: echo trunk-ran}]}
        - name: release
          when: {tag: '/.*/'}
          tasks:
            - {name: t, runtime: {containers: [{image: mynah-test/box}]}, steps: [{run: echo release-ran; exit 1}]}
  exit: 0
  prints: [always-ran, trunk-ran]
  never: [release-ran]
  workflows: {always/t: success, trunk/t: success}

- name: When no run matches nothing runs and the result is success
  files:
    .agola/config.yml: |
      runs:
        - name: trunk
          when: {branch: main}
          tasks:
            - {name: t, runtime: {containers: [{image: mynah-test/box}]}, steps: [{run: echo trunk-ran; exit 1}]}
  args: [--branch, maintenance]
  exit: 0
  never: [trunk-ran]

- name: A branch condition takes a string, a list, a regular expression or include and exclude
  files:
    .agola/config.jsonnet: |
      local conditions = {
        exact: 'fix/login',
        partial: 'fix',
        list: ['main', 'fix/login'],
        slashes: '/^fix/.+$/',
        hashes: '#^fix/log#',
        included: { include: '#^fix/#', exclude: ['fix/typo'] },
        excluded: { include: ['#^fix/#'], exclude: '/login$/' },
      };
      {
        runs: [{
          name: 'ci',
          tasks: [
            {
              name: k,
              when: { branch: conditions[k] },
              runtime: { containers: [{ image: 'mynah-test/box' }] },
              steps: [{ run: 'echo ran-' + k }],
            }
            for k in std.objectFields(conditions)
          ],
        }],
      }
  args: [--branch, fix/login]
  exit: 0
  never: [ran-partial, ran-excluded]
  workflows:
    ci/exact: success
    ci/partial: skipped
    ci/list: success
    ci/slashes: success
    ci/hashes: success
    ci/included: success
    ci/excluded: skipped

- name: Branch, tag and ref conditions are alternatives
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: either
              when:
                branch: main
                tag: [v0.9, '/v2\..*/']
                ref: refs/heads/other
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: 'echo "$AGOLA_GIT_REF_TYPE $AGOLA_GIT_TAG $AGOLA_GIT_REF [$AGOLA_GIT_BRANCH]"'}]
            - name: branch only
              when: {branch: '/.*/'}
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo branch-ran}]
            - name: other series
              when: {tag: '/v24\..*/'}
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo series-ran}]
  args: [--event, tag, --tag, v2.4.1]
  exit: 0
  prints: ["tag v2.4.1 refs/tags/v2.4.1 []"]
  workflows: {ci/either: success, ci/branch only: skipped, ci/other series: skipped}

- name: A pull request is matched by ref and never by branch
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: review
              when: {ref: '#refs/pull/\d+/head#'}
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo reviewing $AGOLA_PULL_REQUEST_ID}]
            - name: deploy
              when: {branch: [main, '/.*/']}
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo deployed}]
  args: [--event, pull_request, --pull-request, "12"]
  exit: 0
  prints: [reviewing 12]
  never: [deployed]
  workflows: {ci/review: success, ci/deploy: skipped}

- name: A ref pattern written with a leading slash, as in the documentation, matches
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: review
              when: {ref: '#/refs/pull/.*#'}
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo reviewing}]
            - name: not for reviews
              when:
                ref: {include: '/.*/', exclude: /refs/pull/5/head}
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo published}]
  args: [--event, pull_request, --pull-request, "5"]
  exit: 0
  workflows: {ci/review: success, ci/not for reviews: skipped}

# ---- Dependencies, results and approval ----

- name: A failing step ends its task, skips dependants, starts on_failure tasks and fails the run
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: build
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: echo compiling; exit 4
                - run: echo later-step
            - name: ship
              depends: [build]
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo shipped}]
            - name: alarm
              depends:
                - build: [on_failure]
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo alarm-raised}]
  exit: 1
  order: [compiling, alarm-raised]
  never: [later-step, shipped]
  workflows: {ci/build: failure, ci/ship: skipped, ci/alarm: success}

- name: A skipped task skips its dependants unless they accept on_skipped
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: sign
              when: {tag: '/.*/'}
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo signed}]
            - name: upload
              depends: [sign]
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo uploaded}]
            - name: report
              depends:
                - task: sign
                  conditions: [on_success, on_skipped]
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo reported}]
            - name: rescue
              depends:
                - report: [on_failure, on_skipped]
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo rescued}]
  exit: 0
  prints: [reported]
  never: [signed, uploaded, rescued]
  workflows: {ci/sign: skipped, ci/upload: skipped, ci/report: success, ci/rescue: skipped}

- name: ignore_failure keeps the run green but dependants still see a failure
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: lint
              ignore_failure: true
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: exit 1}]
            - name: praise
              depends: [lint]
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo praised}]
            - name: advise
              depends: [{lint: [on_failure]}]
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo advised}]
  exit: 0
  prints: [advised]
  never: [praised]
  workflows: {ci/lint: failure, ci/praise: skipped, ci/advise: success}

- name: A task that needs approval waits, and so do its dependants
  files:
    .agola/config.yml: &approval |
      runs:
        - name: ci
          tasks:
            - name: build
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo built}]
            - name: deploy
              approval: true
              depends: [build]
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo deployed}]
            - name: announce
              depends: [deploy]
              runtime: {containers: [{image: mynah-test/box}]}
              steps: [{run: echo announced}]
  exit: 3
  prints: [built]
  never: [deployed, announced]
  workflows: {ci/build: success, ci/deploy: blocked}

- name: An approved task runs after its dependencies
  files:
    .agola/config.yml: *approval
  args: [--approve]
  exit: 0
  order: [built, deployed, announced]
  workflows: {ci/build: success, ci/deploy: success, ci/announce: success}

- name: A task that outlives its timeout fails
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: slow
              task_timeout_interval: 2s
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: echo dozing; sleep 20; echo woke
  exit: 1
  prints: [dozing]
  never: [woke]
  workflows: {ci/slow: failure}

# ---- The pod ----

- name: A second container runs its default command and is reached on localhost
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: fetch
              runtime:
                containers:
                  - image: mynah-test/box
                  - image: mynah-test/box-web
              steps:
                - run:
                    name: poll
                    command: |
                      for i in $(seq 40); do
                        wget -q -O /tmp/page http://localhost:8080/ 2>/dev/null && break
                        sleep 0.1
                      done
                      echo "page=$(cat /tmp/page)"
  exit: 0
  prints: [page=hello from web]

- name: A service has its own entrypoint, environment and files
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: fetch
              runtime:
                containers:
                  - image: mynah-test/box
                  - image: mynah-test/box:2
                    entrypoint: sh -c eval${IFS}"$BOOT"
                    environment:
                      MOTTO: early bird
                      BOOT: mkdir /site; echo "$MOTTO" > /site/motto; exec httpd -f -p 9100 -h /site
              steps:
                - run:
                    name: poll
                    command: |
                      for i in $(seq 40); do
                        wget -q -O /tmp/motto http://localhost:9100/motto 2>/dev/null && break
                        sleep 0.1
                      done
                      echo "served=$(cat /tmp/motto) here=[$MOTTO]"
                      test -e /site/motto || echo separate-files
  exit: 0
  prints: ["served=early bird here=[]", separate-files]

- name: Steps start in ~/project unless the task or the step names another directory
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: default
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: echo "default $(pwd)"; mkdir ~/aside; echo kept > /var-note; cd /
                - run: {command: 'echo "step $(pwd)"', working_dir: ~/aside}
                - run: echo "again $(pwd) $(cat /var-note)"
            - name: chosen
              depends: [default]
              working_dir: /opt/deep/place
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: echo "task $(pwd)"; test -e /var-note || echo fresh-container
  exit: 0
  order: [default /root/project, step /root/aside, again /root/project kept, task /opt/deep/place, fresh-container]

- name: A container's working_dir applies to its entrypoint and to a task that names none
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: inherits
              runtime:
                containers:
                  - {image: mynah-test/box, working_dir: /srv/job}
                  - {image: mynah-test/box, working_dir: /etc, entrypoint: httpd -f -p 9101}
              steps:
                - run:
                    name: poll
                    command: |
                      echo "inherits $(pwd)"
                      for i in $(seq 40); do
                        wget -q -O /tmp/users http://localhost:9101/passwd 2>/dev/null && break
                        sleep 0.1
                      done
                      echo "served $(grep -c '^app:' /tmp/users)"
            - name: overrides
              working_dir: /srv/mine
              runtime:
                containers:
                  - {image: mynah-test/box, working_dir: /srv/job}
              steps: [{run: 'echo "overrides $(pwd)"'}]
  exit: 0
  prints: [inherits /srv/job, served 1, overrides /srv/mine]

- name: Steps run as the task's user, else as the first container's
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: container user
              runtime: {containers: [{image: mynah-test/box, user: app}]}
              steps:
                - run: touch mine; echo "container $(id -u) $(pwd)"
            - name: task user
              user: root
              runtime: {containers: [{image: mynah-test/box, user: app}]}
              steps:
                - run: echo "task $(id -u) $(pwd)"
  exit: 0
  prints: [container 1000 /home/app/project, task 0 /root/project]

- name: The default shell stops at the first error and shell replaces it per task or step
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: lenient
              shell: /bin/sh
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: false; echo lenient-went-on
            - name: step strict
              depends: [lenient]
              shell: /bin/sh
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: {shell: /bin/sh -u, command: 'echo "$NOT_SET"; echo strict-went-on'}
            - name: default
              depends: [lenient]
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: false | true; echo pipe-tolerated; false; echo default-went-on
  exit: 1
  prints: [lenient-went-on, pipe-tolerated]
  never: [strict-went-on, default-went-on]
  workflows: {ci/lenient: success, ci/step strict: failure, ci/default: failure}

- name: A step has a terminal unless tty is false
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: term
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: if [ -t 1 ]; then echo default-terminal; else echo default-pipe; fi
                - run:
                    tty: false
                    command: if [ -t 1 ]; then echo off-terminal; else echo off-pipe; fi; echo to-stderr >&2
  exit: 0
  prints: [default-terminal, off-pipe, to-stderr]
  never: [default-pipe, off-terminal]

- name: tmpfs volumes are mounted with and without a size limit
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: mounts
              runtime:
                containers:
                  - image: mynah-test/box
                    volumes:
                      - path: /fast/small
                        tmpfs: {size: 2Mi}
                      - path: /fast/roomy
                        tmpfs: {}
              steps:
                - run:
                    name: inspect
                    command: |
                      awk '$2 ~ "^/fast/" {print $2 " is " $3}' /proc/mounts
                      df -Pk /fast/small | awk 'NR == 2 {print "kb=" $2}'
                      dd if=/dev/zero of=/fast/small/f bs=1M count=3 2>/dev/null || echo small-is-full
                      dd if=/dev/zero of=/fast/roomy/f bs=1M count=3 2>/dev/null && echo roomy-took-it
  exit: 0
  prints: [/fast/small is tmpfs, /fast/roomy is tmpfs, kb=2048, small-is-full, roomy-took-it]

- name: In a trusted run only a container that asks for it is privileged
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: raised
              runtime: {containers: [{image: mynah-test/box, privileged: true}]}
              steps:
                - run: echo "raised sys_admin=$(( 0x$(awk '/^CapEff/ {print $2}' /proc/self/status) >> 21 & 1 ))"
            - name: plain
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: echo "plain sys_admin=$(( 0x$(awk '/^CapEff/ {print $2}' /proc/self/status) >> 21 & 1 ))"
  args: [--trusted]
  exit: 0
  prints: [raised sys_admin=1, plain sys_admin=0]

# ---- Clone and the work tree ----

- name: Sources appear only after a clone step, in either form
  files:
    docs/song.txt: |
      tra-la
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: short
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: echo "before=[$(ls -A)]"
                - clone:
                - run: echo "short $(cat docs/song.txt)"
            - name: long
              working_dir: /src/app
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - {type: clone, depth: 1, recurse_submodules: true}
                - run: echo "long $(cat /src/app/docs/song.txt)"
  exit: 0
  prints: ["before=[]", short tra-la, long tra-la]

- name: A local run sees edited and untracked files but not ignored ones
  files:
    .gitignore: |
      *.local
    tracked.txt: |
      committed
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: look
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - clone:
                - run: echo "$(cat tracked.txt) $(cat new/draft.txt)"
                - run: test -e settings.local || echo ignored-left-out
  dirty:
    tracked.txt: |
      edited
    new/draft.txt: |
      untracked
    settings.local: |
      private
  exit: 0
  prints: [edited untracked, ignored-left-out]

# ---- Workspace ----

- name: The workspace carries the matched files to a dependant with their layout and modes
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: build
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run:
                    name: make files
                    command: |
                      mkdir -p out/doc/api
                      printf '#!/bin/sh\necho tool-works\n' > out/tool
                      chmod +x out/tool
                      touch out/junk.o out/doc/top.md out/doc/api/deep.md out/doc/api/skip.txt
                - save_to_workspace:
                    contents:
                      - {source_dir: out, dest_dir: /bin/, paths: [tool]}
                      - {source_dir: ./out/doc, dest_dir: manual, paths: ['**/*.md']}
            - name: use
              depends: [build]
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: echo "before=[$(ls -A)]"
                - restore_workspace: {dest_dir: got}
                - run: echo $(find got -type f | sort)
                - run: ./got/bin/tool
  exit: 0
  prints:
    - "before=[]"
    - got/bin/tool got/manual/api/deep.md got/manual/top.md
    - tool-works

- name: restore_workspace gathers from all ancestors and from no other task
  files:
    .agola/config.jsonnet: |
      local saver(name, depends) = {
        name: name,
        depends: depends,
        runtime: { containers: [{ image: 'mynah-test/box' }] },
        steps: [
          { type: 'run', command: 'touch ' + name },
          { type: 'save_to_workspace', contents: [{ source_dir: '.', dest_dir: '.', paths: [name] }] },
        ],
      };
      function(ctx) {
        runs: [{
          name: 'ci',
          tasks: [
            saver('stranger', []),
            saver('grandparent', []),
            saver('parent', ['grandparent']),
            {
              name: 'child',
              depends: ['parent'],
              runtime: { containers: [{ image: 'mynah-test/box' }] },
              steps: [{ type: 'restore_workspace', dest_dir: '.' }, { type: 'run', command: 'echo has *' }],
            },
          ],
        }],
      }
  exit: 0
  prints: [has grandparent parent]

# ---- Cache ----

- name: A cache keyed on a file checksum survives to the next run
  files:
    deps.lock: |
      feather 1.0
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: deps
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - clone:
                - restore_cache:
                    keys:
                      - survive-{{ md5sum "deps.lock" }}
                    dest_dir: /store
                - run: if [ -f /store/pkg/.stamp ]; then echo cache-warm; else echo cache-cold; fi
                - run: mkdir -p /store/pkg; touch /store/pkg/.stamp
                - save_cache:
                    key: survive-{{ md5sum "deps.lock" }}
                    contents:
                      - source_dir: /store
  warmup: 1
  exit: 0
  prints: [cache-warm]
  never: [cache-cold]

- name: Cache keys are templates, tried in order and matched by prefix
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: fill
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: printf abc > lock; mkdir a b; echo by-sum > a/v; echo by-date > b/v; touch b/extra
                - save_cache:
                    key: tpl-{{ os }}-{{ arch }}-{{ md5sum "lock" }}
                    contents: [{source_dir: a}]
                - save_cache:
                    key: tpl-day-{{ year }}-{{ month }}-{{ day }}
                    contents: [{source_dir: b, dest_dir: sub, paths: [v]}]
            - name: read
              depends: [fill]
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - restore_cache:
                    keys: [tpl-linux-amd64-900150983cd24fb0d6963f7d28e17f72, tpl-day-]
                    dest_dir: one
                - restore_cache:
                    keys: [tpl-nothing, tpl-day-2]
                    dest_dir: two
                - restore_cache:
                    keys: [tpl-nothing]
                    dest_dir: three
                - run: echo $(cat one/v two/sub/v) $(find . -type f | sort)
  exit: 0
  prints: [by-sum by-date ./one/v ./two/sub/v]

- name: An existing cache key is never overwritten
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: twice
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: mkdir data; echo original > data/v
                - save_cache: {key: write-once, contents: [{source_dir: data}]}
                - run: echo replacement > data/v
                - save_cache: {key: write-once, contents: [{source_dir: data}]}
                - restore_cache: {keys: [write-once], dest_dir: back}
                - run: echo "cached $(cat back/v)"
  exit: 0
  prints: [cached original]

# ---- Refusals ----

- name: A dependency on a task that does not exist is refused
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - {name: fine, runtime: {containers: [{image: mynah-test/box}]}, steps: [{run: echo started}]}
            - {name: needy, depends: [phantom], runtime: {containers: [{image: mynah-test/box}]}, steps: [{run: echo started}]}
  exit: 2
  never: [started]
  stderr: [phantom]

- name: A dependency cycle is refused
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - {name: chicken, depends: [omelette], runtime: {containers: [{image: mynah-test/box}]}, steps: [{run: echo started}]}
            - {name: omelette, depends: [chicken], runtime: {containers: [{image: mynah-test/box}]}, steps: [{run: echo started}]}
  exit: 2
  never: [started]
  stderr: ["chicken|omelette"]

- name: Two tasks of one run with the same name are refused
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - {name: twinned, runtime: {containers: [{image: mynah-test/box}]}, steps: [{run: echo started}]}
            - {name: twinned, runtime: {containers: [{image: mynah-test/box}]}, steps: [{run: echo started}]}
  exit: 2
  never: [started]
  stderr: [twinned]

- name: A task without a runtime is refused
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: homeless
              steps: [{run: echo started}]
  exit: 2
  never: [started]
  stderr: [runtime]

- name: An unknown architecture is refused
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: exotic
              runtime: {arch: vax780, containers: [{image: mynah-test/box}]}
              steps: [{run: echo started}]
  exit: 2
  never: [started]
  stderr: [vax780]

- name: An unknown step type is refused
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: odd
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run: echo started
                - teleport: {target: moon}
  exit: 2
  never: [started]
  stderr: [teleport]

- name: A command of several lines without a step name is refused
  files:
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - name: wordy
              runtime: {containers: [{image: mynah-test/box}]}
              steps:
                - run:
                    command: |
                      echo started
                      echo more
  exit: 2
  never: [started]
  stderr: [name]

- name: A jsonnet error is refused with its message and no other config is tried
  files:
    .agola/config.jsonnet: |
      function(ctx)
        if ctx.branch == 'main' then error 'perch is ' + 'missing' else { runs: [] }
    .agola/config.yml: |
      runs:
        - name: ci
          tasks:
            - {name: t, runtime: {containers: [{image: mynah-test/box}]}, steps: [{run: echo started}]}
  exit: 2
  never: [started]
  stderr: [perch is missing]

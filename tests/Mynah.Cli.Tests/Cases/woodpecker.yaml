# Black-box cases for the Woodpecker and Crow dialects.

# ---- Files, steps and workspace ----

- name: "Steps run in written order and share the workspace"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: write
          image: mynah-test/box
          commands:
            - sleep 0.5
            - echo "content from first" > note.txt
            - echo wrote
        - name: read
          image: mynah-test/box:1
          commands:
            - cat note.txt
        - name: last
          image: mynah-test/box:2
          commands:
            - echo third
  exit: 0
  order: ["wrote", "content from first", "third"]
  steps: {"woodpecker/write": "success", "woodpecker/read": "success", "woodpecker/last": "success"}

- name: "Steps given as a map are named by their keys and keep written order"
  files:
    ".woodpecker.yml": |
      steps:
        zebra:
          image: mynah-test/box
          commands: echo "in $CI_STEP_NAME"
        '[ci] middle (x)':
          image: mynah-test/box
          commands: echo "in $CI_STEP_NAME"
        apple:
          image: mynah-test/box
          commands: echo "in $CI_STEP_NAME"
  exit: 0
  order: ["in zebra", "in [ci] middle (x)", "in apple"]
  steps: {"woodpecker/zebra": "success", "woodpecker/apple": "success"}

- name: "Unnamed steps are named after their zero-based position"
  files:
    ".woodpecker.yaml": |
      steps:
        - {image: mynah-test/box, commands: [echo one]}
        - {name: named, image: mynah-test/box, commands: [echo two]}
        - image: mynah-test/box
          commands:
            - echo "I am $CI_STEP_NAME"
  exit: 0
  prints: ["I am step-2"]
  steps: {"woodpecker/step-0": "success", "woodpecker/named": "success", "woodpecker/step-2": "success"}

- name: "The .woodpecker folder wins over the single file, and only YAML files directly in it count"
  files:
    ".woodpecker/build.yaml": |
      steps: [{name: s, image: mynah-test/box, commands: [echo from build]}]
    ".woodpecker/.lint.yml": |
      steps: [{name: s, image: mynah-test/box, commands: [echo from lint]}]
    ".woodpecker/old/deploy.yaml": |
      steps: [{name: s, image: mynah-test/box, commands: [echo from subfolder]}]
    ".woodpecker/notes.txt": |
      steps: [{name: s, image: mynah-test/box, commands: [echo from text file]}]
    ".woodpecker.yaml": |
      steps: [{name: s, image: mynah-test/box, commands: [echo from root file]}]
  exit: 0
  prints: ["from build", "from lint"]
  never: ["from root file", "from subfolder", "from text file"]
  workflows: {"build": "success", "lint": "success"}

- name: "The .yaml root file wins over the .yml one"
  files:
    ".woodpecker.yaml": |
      steps: [{name: s, image: mynah-test/box, commands: [echo long extension]}]
    ".woodpecker.yml": |
      steps: [{name: s, image: mynah-test/box, commands: [echo short extension]}]
  exit: 0
  prints: ["long extension"]
  never: ["short extension"]

- name: "The workspace holds the work tree, uncommitted changes and .git"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: look
          image: mynah-test/box
          commands:
            - cat src/a.txt new.txt
            - test -f .git/HEAD && echo has git
    "src/a.txt": |
      committed text
  dirty:
    "src/a.txt": |
      edited text
    "new.txt": |
      brand new
  exit: 0
  prints: ["edited text", "brand new", "has git"]
  never: ["committed text"]

- name: "skip_clone leaves the workspace without the repository"
  files:
    ".woodpecker.yaml": |
      skip_clone: true
      steps:
        - name: look
          image: mynah-test/box
          commands:
            - test ! -e README.md
            - test ! -e .git
            - echo no checkout
    "README.md": |
      hello
  exit: 0
  prints: ["no checkout"]

- name: "A clone section naming the standard git plugin uses the built-in clone"
  files:
    ".woodpecker.yaml": |
      clone:
        git:
          image: woodpeckerci/plugin-git
          settings:
            partial: false
            depth: 50
      steps: [{name: look, image: mynah-test/box, commands: [cat README.md]}]
    "README.md": |
      cloned readme
  exit: 0
  prints: ["cloned readme"]

- name: "A clone step with another image runs before the steps"
  files:
    ".woodpecker.yaml": |
      steps: [{name: look, image: mynah-test/box, commands: [cat fetched.txt]}]
      clone:
        - name: fetch
          image: mynah-test/box
          commands:
            - echo fetching
            - echo fetched by hand > fetched.txt
  exit: 0
  order: ["fetching", "fetched by hand"]

- name: "Steps start in CI_WORKSPACE, which lies under /woodpecker/src"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: where
          image: mynah-test/box
          commands:
            - test "$(pwd)" = "$CI_WORKSPACE" && echo same place
            - case "$CI_WORKSPACE" in /woodpecker/src*/acme/app) echo default layout;; esac
  exit: 0
  prints: ["same place", "default layout"]

- name: "A custom workspace moves the checkout and shares the whole base, but plugins keep the standard base"
  files:
    ".woodpecker.yaml": |
      workspace:
        base: /go
        path: src/example/app
      steps:
        - name: first
          image: mynah-test/box
          commands:
            - pwd
            - cat README.md
            - mkdir /go/pkg
            - echo kept in base > /go/pkg/cache
        - {name: second, image: mynah-test/box, commands: [cat /go/pkg/cache]}
        - {name: plugin, image: mynah-test/box-env}
    "README.md": |
      readme here
  exit: 0
  prints: ["/go/src/example/app", "readme here", "kept in base", "CI_WORKSPACE=/woodpecker/src/example/app"]

- name: "directory is relative to the workspace unless it is absolute"
  files:
    ".woodpecker.yaml": |
      steps:
        - {name: relative, image: mynah-test/box, directory: apps/web, commands: [cat name.txt]}
        - name: absolute
          image: mynah-test/box
          directory: /tmp
          commands:
            - echo "at $(pwd)"
    "apps/web/name.txt": |
      web file
  exit: 0
  prints: ["web file", "at /tmp"]

# ---- Commands and failure ----

- name: "Commands share one shell and each is echoed unexpanded before it runs"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: shell
          image: mynah-test/box
          commands:
            - cd sub
            - WORD=plum
            - echo "$WORD $(cat f)"
    "sub/f": |
      inner
  exit: 0
  order: ["+ cd sub", "+ WORD=plum", "+ echo \"$WORD $(cat f)\"", "plum inner"]

- name: "A block of commands is one script that stops at its first failing line"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: block
          image: mynah-test/box
          commands: |
            for n in 1 2; do
              echo "item $n"
            done
            false
            echo after the failure
  exit: 1
  never: ["after the failure"]
  order: ["item 1", "item 2"]
  steps: {"woodpecker/block": "failure"}

- name: "A failing command ends its step, skips later steps and fails the pipeline"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: bad
          image: mynah-test/box
          commands:
            - echo to stderr >&2
            - sh -c 'exit 7'
            - echo same step
        - {name: later, image: mynah-test/box, commands: [echo next step]}
  exit: 1
  prints: ["to stderr"]
  never: ["same step", "next step"]
  steps: {"woodpecker/bad": "failure", "woodpecker/later": "skipped"}
  workflows: {"woodpecker": "failure"}

- name: "An ignored failure is reported on the step but leaves the workflow successful"
  files:
    ".woodpecker.yaml": |
      steps:
        - {name: lint, image: mynah-test/box, failure: ignore, commands: [exit 1]}
        - {name: build, image: mynah-test/box, commands: [echo carried on]}
        - {name: alarm, image: mynah-test/box, commands: [echo alarm], when: {status: failure}}
  exit: 0
  prints: ["carried on"]
  never: ["alarm"]
  steps: {"woodpecker/lint": "failure", "woodpecker/build": "success", "woodpecker/alarm": "skipped"}
  workflows: {"woodpecker": "success"}

- name: "Status filters pick the steps that run after a failure, and these see CI_PIPELINE_STATUS"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: bad
          image: mynah-test/box
          commands:
            - echo "before $CI_PIPELINE_STATUS"
            - exit 1
        - {name: rescue, image: mynah-test/box, commands: [echo on failure], when: [{status: [failure]}]}
        - {name: plain, image: mynah-test/box, commands: [echo plain]}
        - name: always
          image: mynah-test/box
          commands:
            - echo "always $CI_PIPELINE_STATUS"
          when:
            - status: [success, failure]
  exit: 1
  order: ["before success", "on failure", "always failure"]
  steps: {"woodpecker/plain": "skipped", "woodpecker/rescue": "success", "woodpecker/always": "success"}
  workflows: {"woodpecker": "failure"}

- name: "A step with failure set to cancel stops even workflows that run on failure"
  files:
    ".woodpecker/build.yaml": |
      steps: [{name: s, image: mynah-test/box, failure: cancel, commands: [echo giving up, exit 1]}]
    ".woodpecker/notify.yaml": |
      depends_on: [build]
      runs_on: [success, failure]
      steps: [{name: s, image: mynah-test/box, commands: [echo notified]}]
  exit: 1
  prints: ["giving up"]
  never: ["notified"]

- name: "entrypoint without commands is run as the argument list"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: custom
          image: mynah-test/box
          entrypoint: ["/bin/sh", "-c", "echo \"$1|$2\"; cat README.md", "sh", "one arg", "two"]
    "README.md": |
      readme here
  exit: 0
  prints: ["one arg|two", "readme here"]

- name: "A custom entrypoint receives the commands as base64 in CI_SCRIPT"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: custom
          image: mynah-test/box
          entrypoint: ["/bin/sh", "-c", "echo wrapper first; echo $CI_SCRIPT | base64 -d | /bin/sh -e"]
          commands:
            - echo inner command
  exit: 0
  order: ["wrapper first", "+ echo inner command", "inner command"]

# ---- Environment ----

- name: "Variables reach a later step only through a sourced file"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: init
          image: mynah-test/box
          environment:
            OWN: private
          commands:
            - export FOO=leaked
            - echo "FOO=hello" >> envvars
            - echo "BAR=world" >> envvars
        - name: use
          image: mynah-test/box
          commands:
            - echo "before [$FOO] [$OWN]"
            - source ./envvars
            - echo "after $FOO $BAR"
  exit: 0
  order: ["before [] []", "after hello world"]

- name: "Environment names keep their case and values are not shell-expanded"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: env
          image: mynah-test/box
          environment:
            MixedCase: kept
            LITERAL: $PATH:/go
            FLAG: true
            COUNT: 0
          commands:
            - echo "mixed=$MixedCase upper=$MIXEDCASE"
            - echo "literal=$LITERAL"
            - echo "flag=$FLAG count=$COUNT"
  exit: 0
  prints: ["mixed=kept upper=", "literal=$PATH:/go", "flag=true count=0"]

- name: "Plain scalars in environment are typed, except that yes and on stay text"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: env
          image: mynah-test/box
          environment:
            A: yes
            B: on
            C: True
            D: 1.10
            E: "1.10"
            F: 3.0
            G: 0755
            H: '0755'
            I: 0xff
          commands:
            - echo "$A $B $C"
            - echo "$D $E $F"
            - echo "$G $H $I"
  exit: 0
  prints: ["yes on true", "1.1 1.10 3", "493 0755 255"]

- name: "A push sets the built-in variables and leaves tag and pull request ones unset"
  files:
    ".woodpecker/build.yaml": |
      steps:
        - name: show
          image: mynah-test/box
          commands:
            - echo "$CI $CI_SYSTEM_NAME $CI_SYSTEM_PLATFORM"
            - echo "$CI_REPO $CI_REPO_OWNER $CI_REPO_NAME $CI_REPO_DEFAULT_BRANCH"
            - echo "$CI_PIPELINE_EVENT $CI_COMMIT_BRANCH $CI_COMMIT_REF"
            - echo "$CI_COMMIT_AUTHOR / $CI_COMMIT_MESSAGE"
            - echo "files $CI_PIPELINE_FILES"
            - echo "$CI_WORKFLOW_NAME $CI_STEP_NAME $CI_STEP_TYPE"
            - echo "sha length $${#CI_COMMIT_SHA}"
            - echo "tag $${CI_COMMIT_TAG-unset}, pr $${CI_COMMIT_PULL_REQUEST-unset}"
  args: ["--branch", "dev", "--message", "fix the thing", "--author", "ada", "--changed", "a.txt", "--changed", "docs/b c.md"]
  exit: 0
  prints: ["woodpecker woodpecker linux/amd64", "acme/app acme app main", "push dev refs/heads/dev", "ada / fix the thing", "files [\"a.txt\",\"docs/b c.md\"]", "build show commands", "sha length 40", "tag unset, pr unset"]

- name: "Global variables are substituted and exported but cannot replace built-in ones"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: show
          image: mynah-test/box:${BOX_TAG}
          commands:
            - echo "early ${BOX_TAG} late $BOX_TAG"
            - echo "${CI_REPO} $CI_REPO"
  args: ["--env", "BOX_TAG=2", "--env", "CI_REPO=other/repo"]
  exit: 0
  prints: ["early 2 late 2", "acme/app acme/app"]

# ---- Substitution ----

- name: "Braced variables are replaced before the run unless the dollar is doubled"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: show
          image: mynah-test/box
          environment:
            OWN: mine
          commands:
            - echo "early [${CI_COMMIT_BRANCH}]"
            - echo "braced [${OWN}]"
            - echo "escaped [$${OWN}]"
            - echo "bare [$OWN]"
  exit: 0
  prints: ["+ echo \"early [main]\"", "braced []", "escaped [mine]", "bare [mine]"]

- name: "Case, substring and length operators"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: show
          image: mynah-test/box
          commands:
            - echo '${UP,} ${UP,,} ${LOW^} ${LOW^^}'
            - echo '${V:3} ${V:2:3} ${V:6:50} [${V:20}] ${#V}'
  args: ["--env", "UP=HELLO", "--env", "LOW=world", "--env", "V=abcdefgh"]
  exit: 0
  prints: ["hELLO hello World WORLD", "defgh cde gh [] 8"]

- name: "Prefix and suffix removal take globs, shortest or longest"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: show
          image: mynah-test/box
          commands:
            - echo '${CI_COMMIT_TAG##v} ${CI_COMMIT_TAG%.*} ${CI_COMMIT_TAG%%.*}'
            - echo '${P#*/} ${P##*/} ${P%%.gz}'
  args: ["--event", "tag", "--tag", "v1.2.3", "--env", "P=a/b/c.tar.gz"]
  exit: 0
  prints: ["1.2.3 v1.2 v1", "b/c.tar.gz c.tar.gz a/b/c.tar"]

- name: "Replacement handles the first match, all matches and escaped slashes"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: show
          image: mynah-test/box
          commands:
            - echo '${V/one/1} ${V//one/1} ${V/two/}'
            - echo '${CI_COMMIT_BRANCH/\//-} ${CI_COMMIT_BRANCH//\//-}'
  args: ["--branch", "feat/ui/menu", "--env", "V=one.two.one"]
  exit: 0
  prints: ["1.two.one 1.two.1 one..one", "feat-ui/menu feat-ui-menu"]

- name: "Defaults apply to variables without a value and may nest"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: show
          image: mynah-test/box
          commands:
            - echo '${NOPE=a} ${NOPE:=b} ${NOPE:-c} ${CI_COMMIT_BRANCH=unused}'
            - echo '${CI_COMMIT_TAG:-on-${CI_COMMIT_BRANCH}}'
  exit: 0
  prints: ["a b c main", "on-main"]

- name: "A multi-line value is substituted as one quoted scalar"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: show
          image: mynah-test/box
          environment:
            MSG: ${CI_COMMIT_MESSAGE}
          commands:
            - echo "$MSG" | awk '{print NR "=" $0}'
  args: ["--message", "subject: \"quoted\"\n\nbody line"]
  exit: 0
  order: ["1=subject: \"quoted\"", "2=", "3=body line"]

- name: "Substitution halves doubled backslashes and unescapes slashes anywhere in the file"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: show
          image: mynah-test/box
          commands:
            - printf '%s\n' 'a\\b c\/d e\.f'
  exit: 0
  prints: ["a\\b c/d e\\.f"]

# ---- Anchors and merges ----

- name: "Aliases reuse an image, a condition and a whole step body"
  files:
    ".woodpecker.yaml": |
      variables:
        - &box 'mynah-test/box:1'
        - &on_tag
          - event: tag
        - &body
          image: *box
          commands:
            - echo "body of $CI_STEP_NAME"
      steps:
        - name: first
          <<: *body
        - name: second
          <<: *body
        - name: tagged
          <<: *body
          when: *on_tag
  exit: 0
  prints: ["body of first", "body of second"]
  steps: {"woodpecker/first": "success", "woodpecker/second": "success", "woodpecker/tagged": "skipped"}

- name: "Map merges combine settings and written keys override merged ones"
  files:
    ".woodpecker.yaml": |
      variables:
        - &base
          target: dist
          retry: true
        - &special
          special: true
      steps:
        - name: plugin
          image: mynah-test/box-env
          settings:
            <<: [*base, *special]
            retry: false
            extra: 7
  exit: 0
  prints: ["PLUGIN_TARGET=dist", "PLUGIN_SPECIAL=true", "PLUGIN_RETRY=false", "PLUGIN_EXTRA=7"]
  never: ["PLUGIN_RETRY=true"]

- name: "Sequence merges splice one or several lists in place"
  files:
    ".woodpecker.yaml": |
      variables:
        opening: &opening
          - echo open 1
          - echo open 2
        greeting: &greeting
          - echo greet
        closing: &closing
          - echo close
      steps:
        - name: merged
          image: mynah-test/box
          commands:
            - <<: [*opening, *greeting]
            - echo own
            - <<: *closing
  exit: 0
  order: ["open 1", "open 2", "greet", "own", "close"]

# ---- Matrix ----

- name: "A matrix runs every combination and keeps values as written"
  files:
    ".woodpecker.yaml": |
      matrix:
        BOX: [1, 2]
        VERSION:
          - 1.10
          - 3.0
      steps:
        - name: test
          image: mynah-test/box:${BOX}
          commands:
            - echo "${BOX} ${VERSION} $VERSION"
  exit: 0
  prints: ["1 1.10 1.10", "1 3.0 3.0", "2 1.10 1.10", "2 3.0 3.0"]

- name: "matrix.include runs only the listed combinations"
  files:
    ".woodpecker.yaml": |
      matrix:
        include:
          - {COLOUR: red, SIZE: small}
          - {COLOUR: blue, SIZE: large}
      steps:
        - name: test
          image: mynah-test/box
          commands:
            - echo "${COLOUR} ${SIZE}"
  exit: 0
  prints: ["red small", "blue large"]
  never: ["red large", "blue small"]

- name: "A matrix filter limits a step to one combination"
  files:
    ".woodpecker.yaml": |
      matrix:
        LANG_V: [1.4, 1.5]
        DB_V: [2.8, 3.0]
      steps:
        - name: picked
          image: mynah-test/box
          commands:
            - echo "picked $LANG_V $DB_V"
          when:
            - matrix:
                LANG_V: 1.5
                DB_V: 2.8
  exit: 0
  prints: ["picked 1.5 2.8"]
  never: ["picked 1.4 2.8", "picked 1.4 3.0", "picked 1.5 3.0"]

- name: "One failing combination spares the others but blocks dependent workflows"
  files:
    ".woodpecker/test.yaml": |
      matrix:
        V: [a, b]
      steps:
        - name: s
          image: mynah-test/box
          commands:
            - test "$V" = b
            - sleep 0.5
            - echo "passed $V"
    ".woodpecker/deploy.yaml": |
      depends_on: [test]
      steps: [{name: s, image: mynah-test/box, commands: [echo deployed]}]
  exit: 1
  prints: ["passed b"]
  never: ["passed a", "deployed"]
  workflows: {"deploy": "skipped"}

# ---- Conditions ----

- name: "One entry of a when list must match, and all filters within that entry"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: either
          image: mynah-test/box
          commands: [echo x]
          when:
            - event: pull_request
            - {event: push, branch: dev}
        - name: crossed
          image: mynah-test/box
          commands: [echo x]
          when:
            - {event: push, branch: main}
            - {event: manual, branch: dev}
        - name: as-map
          image: mynah-test/box
          commands: [echo x]
          when:
            event: [tag, push]
            branch: [main, dev]
  args: ["--branch", "dev"]
  exit: 0
  steps: {"woodpecker/either": "success", "woodpecker/crossed": "skipped", "woodpecker/as-map": "success"}

- name: "Branch patterns are globs in which one star stops at a slash"
  files:
    ".woodpecker.yaml": |
      steps:
        one: {image: mynah-test/box, commands: [echo x], when: {branch: 'feat/*'}}
        two: {image: mynah-test/box, commands: [echo x], when: {branch: 'feat/**'}}
        braces: {image: mynah-test/box, commands: [echo x], when: {branch: '{fix,feat}/u?/*'}}
        regex: {image: mynah-test/box, commands: [echo x], when: {branch: 'feat.*'}}
  args: ["--branch", "feat/ui/menu"]
  exit: 0
  steps: {"woodpecker/one": "skipped", "woodpecker/two": "success", "woodpecker/braces": "success", "woodpecker/regex": "skipped"}

- name: "Branch excludes beat includes"
  files:
    ".woodpecker.yaml": |
      steps:
        excluded: {image: mynah-test/box, commands: [echo x], when: {branch: {include: [main, 'release/*'], exclude: ['release/1.1.*']}}}
        included: {image: mynah-test/box, commands: [echo x], when: {branch: {include: [main, 'release/*'], exclude: [release/1.0.0]}}}
        not-main: {image: mynah-test/box, commands: [echo x], when: {branch: {exclude: main}}}
  args: ["--branch", "release/1.1.4"]
  exit: 0
  steps: {"woodpecker/excluded": "skipped", "woodpecker/included": "success", "woodpecker/not-main": "success"}

- name: "On a pull request the branch is the target branch"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: target
          image: mynah-test/box
          commands:
            - echo "$CI_COMMIT_PULL_REQUEST $CI_COMMIT_BRANCH $CI_COMMIT_SOURCE_BRANCH $CI_COMMIT_TARGET_BRANCH $CI_COMMIT_PULL_REQUEST_LABELS"
          when:
            - branch: ${CI_REPO_DEFAULT_BRANCH}
        - {name: source, image: mynah-test/box, commands: [echo x], when: {branch: topic}}
  args: ["--event", "pull_request", "--pull-request", "42", "--branch", "topic", "--target-branch", "main", "--label", "bug", "--label", "ui"]
  exit: 0
  prints: ["42 main topic main bug,ui"]
  steps: {"woodpecker/target": "success", "woodpecker/source": "skipped"}

- name: "On a tag the branch filter is ignored and the ref filter applies"
  files:
    ".woodpecker.yaml": |
      steps:
        branch: {image: mynah-test/box, commands: [echo x], when: {branch: no-such-branch}}
        v: {image: mynah-test/box, commands: ['echo $CI_COMMIT_TAG $CI_COMMIT_REF'], when: {event: tag, ref: 'refs/tags/v*'}}
        short: {image: mynah-test/box, commands: [echo x], when: {ref: 'v*'}}
  args: ["--event", "tag", "--tag", "v1.2.0"]
  exit: 0
  prints: ["v1.2.0 refs/tags/v1.2.0"]
  steps: {"woodpecker/branch": "success", "woodpecker/v": "success", "woodpecker/short": "skipped"}

- name: "Steps without an event filter run on manual events too"
  files:
    ".woodpecker.yaml": |
      steps:
        bare: {image: mynah-test/box, commands: [echo x]}
        listed: {image: mynah-test/box, commands: [echo x], when: {event: [push, tag, deployment, manual]}}
        push: {image: mynah-test/box, commands: [echo x], when: {event: push}}
  args: ["--event", "manual"]
  exit: 0
  steps: {"woodpecker/bare": "success", "woodpecker/listed": "success", "woodpecker/push": "skipped"}

- name: "The cron filter matches the job name as a glob"
  files:
    ".woodpecker.yaml": |
      steps:
        sync: {image: mynah-test/box, commands: [echo x], when: {event: cron, cron: 'sync_*'}}
        nightly: {image: mynah-test/box, commands: [echo x], when: {event: cron, cron: nightly}}
        any: {image: mynah-test/box, commands: [echo x], when: {event: cron}}
  args: ["--event", "cron", "--cron", "sync_locales"]
  exit: 0
  steps: {"woodpecker/sync": "success", "woodpecker/nightly": "skipped", "woodpecker/any": "success"}

- name: "A release is not a tag event but has a tag name"
  files:
    ".woodpecker.yaml": |
      steps:
        release: {image: mynah-test/box, commands: ['echo $CI_PIPELINE_EVENT $CI_COMMIT_TAG'], when: {event: release}}
        tag: {image: mynah-test/box, commands: [echo x], when: {event: tag}}
  args: ["--event", "release", "--tag", "v2.0.0"]
  exit: 0
  prints: ["release v2.0.0"]
  steps: {"woodpecker/release": "success", "woodpecker/tag": "skipped"}

- name: "pull_request_metadata is an event of its own with the pull request variables"
  files:
    ".woodpecker.yaml": |
      steps:
        meta: {image: mynah-test/box, commands: ['echo metadata of $CI_COMMIT_PULL_REQUEST'], when: {event: pull_request_metadata}}
        opened: {image: mynah-test/box, commands: [echo x], when: {event: pull_request}}
        closed: {image: mynah-test/box, commands: [echo x], when: {event: pull_request_closed}}
  args: ["--event", "pull_request_metadata", "--pull-request", "8", "--branch", "topic", "--target-branch", "main"]
  exit: 0
  prints: ["metadata of 8"]
  steps: {"woodpecker/meta": "success", "woodpecker/opened": "skipped", "woodpecker/closed": "skipped"}

- name: "Repository, platform and instance filters"
  files:
    ".woodpecker.yaml": |
      steps:
        ours: {image: mynah-test/box, commands: [echo x], when: {repo: acme/app}}
        theirs: {image: mynah-test/box, commands: [echo x], when: {repo: 'other/*'}}
        linux: {image: mynah-test/box, commands: [echo x], when: {platform: ['linux/*', windows/amd64]}}
        arm: {image: mynah-test/box, commands: [echo x], when: {platform: linux/arm64}}
        stage: {image: mynah-test/box, commands: [echo x], when: {instance: stage.example.test}}
  exit: 0
  steps: {"woodpecker/ours": "success", "woodpecker/theirs": "skipped", "woodpecker/linux": "success", "woodpecker/arm": "skipped", "woodpecker/stage": "skipped"}

- name: "A path filter needs one changed file to match"
  files:
    ".woodpecker.yaml": |
      steps:
        shallow: {image: mynah-test/box, commands: [echo x], when: {path: 'src/*'}}
        deep: {image: mynah-test/box, commands: [echo x], when: {path: 'src/**'}}
        list: {image: mynah-test/box, commands: [echo x], when: {path: ['docs/**', '*.ini']}}
        root-c: {image: mynah-test/box, commands: [echo x], when: {path: {include: '*.c'}}}
  args: ["--changed", "src/lib/util.c", "--changed", "setup.ini"]
  exit: 0
  steps: {"woodpecker/shallow": "skipped", "woodpecker/deep": "success", "woodpecker/list": "success", "woodpecker/root-c": "skipped"}

- name: "A path exclude skips a step only when every changed file is excluded"
  files:
    ".woodpecker.yaml": |
      steps:
        all: {image: mynah-test/box, commands: [echo x], when: {path: {exclude: ['*.md', 'docs/**']}}}
        some: {image: mynah-test/box, commands: [echo x], when: {path: {exclude: ['*.md']}}}
  args: ["--changed", "README.md", "--changed", "docs/guide/intro.txt"]
  exit: 0
  steps: {"woodpecker/all": "skipped", "woodpecker/some": "success"}

- name: "With no changed files a path filter yields on_empty, true by default"
  files:
    ".woodpecker.yaml": |
      steps:
        default: {image: mynah-test/box, commands: [echo x], when: {path: 'src/**'}}
        strict: {image: mynah-test/box, commands: [echo x], when: {path: {include: ['src/**'], on_empty: false}}}
  exit: 0
  steps: {"woodpecker/default": "success", "woodpecker/strict": "skipped"}

- name: "ignore_message overrides a path filter in any letter case"
  files:
    ".woodpecker.yaml": |
      steps:
        forced: {image: mynah-test/box, commands: [echo x], when: {path: {include: ['src/**'], ignore_message: '[ALL]'}}}
        other: {image: mynah-test/box, commands: [echo x], when: {path: {include: ['src/**'], ignore_message: '[FULL]'}}}
  args: ["--changed", "README.md", "--message", "rebuild [all] please"]
  exit: 0
  steps: {"woodpecker/forced": "success", "woodpecker/other": "skipped"}

- name: "evaluate compares built-in, custom and undefined variables"
  files:
    ".woodpecker.yaml": |
      steps:
        default-push: {image: mynah-test/box, commands: [echo x], when: {evaluate: 'CI_PIPELINE_EVENT == "push" && CI_REPO == "acme/app" && CI_COMMIT_BRANCH == CI_REPO_DEFAULT_BRANCH'}}
        author: {image: mynah-test/box, commands: [echo x], when: {evaluate: 'CI_COMMIT_AUTHOR == "bob"'}}
        message: {image: mynah-test/box, commands: [echo x], when: {evaluate: 'not (CI_COMMIT_MESSAGE contains "please ignore me")'}}
        undefined: {image: mynah-test/box, commands: [echo x], when: {evaluate: 'SKIP != "true"'}}
        custom: {image: mynah-test/box, commands: [echo x], when: {evaluate: 'FAST != "true"'}}
  args: ["--author", "ada", "--message", "wip, please ignore me", "--env", "FAST=true"]
  exit: 0
  steps: {"woodpecker/default-push": "success", "woodpecker/author": "skipped", "woodpecker/message": "skipped", "woodpecker/undefined": "success", "woodpecker/custom": "skipped"}

- name: "evaluate has string and list operators"
  files:
    ".woodpecker.yaml": |
      steps:
        label: {image: mynah-test/box, commands: [echo x], when: {evaluate: 'CI_COMMIT_PULL_REQUEST_LABELS contains "deploy"'}}
        affix: {image: mynah-test/box, commands: [echo x], when: {evaluate: 'CI_COMMIT_SOURCE_BRANCH startsWith "renovate/" and CI_REPO endsWith "/app"'}}
        regex: {image: mynah-test/box, commands: [echo x], when: {evaluate: 'CI_COMMIT_SOURCE_BRANCH matches "dep-[0-9]+"'}}
        member: {image: mynah-test/box, commands: [echo x], when: {evaluate: 'CI_COMMIT_BRANCH in ["dev", "next"] || CI_PIPELINE_EVENT not in ["pull_request"]'}}
  args: ["--event", "pull_request", "--pull-request", "12", "--branch", "renovate/dep-5", "--target-branch", "main", "--label", "deploy"]
  exit: 0
  steps: {"woodpecker/label": "success", "woodpecker/affix": "success", "woodpecker/regex": "success", "woodpecker/member": "skipped"}

- name: "A run in which no workflow matches succeeds and runs nothing"
  files:
    ".woodpecker.yaml": |
      when:
        - event: pull_request
        - event: push
          branch: ${CI_REPO_DEFAULT_BRANCH}
      steps: [{name: s, image: mynah-test/box, commands: [echo should not run, exit 1]}]
  args: ["--branch", "topic"]
  exit: 0
  never: ["should not run"]

- name: "A skip marker in the commit message skips a push"
  files:
    ".woodpecker.yaml": |
      steps: [{name: s, image: mynah-test/box, commands: [echo should not run, exit 1]}]
  args: ["--message", "tidy readme [Ci Skip]"]
  exit: 0
  never: ["should not run"]

# ---- Dependencies ----

- name: "An empty depends_on on one step makes all steps run in parallel"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: left
          image: mynah-test/box
          commands:
            - touch left
            - for i in $(seq 40); do test -e right && break; sleep 0.1; done
            - test -e right && echo left met right
        - name: right
          image: mynah-test/box
          depends_on: []
          commands:
            - touch right
            - for i in $(seq 40); do test -e left && break; sleep 0.1; done
            - test -e left && echo right met left
  exit: 0
  prints: ["left met right", "right met left"]

- name: "A step waits for all its dependencies, even ones written after it"
  files:
    ".woodpecker.yaml": |
      steps:
        - {name: publish, image: mynah-test/box, depends_on: deploy, commands: [echo published]}
        - {name: build, image: mynah-test/box, commands: [echo built > b]}
        - {name: deploy, image: mynah-test/box, depends_on: [build, test], commands: [cat b t]}
        - {name: test, image: mynah-test/box, commands: [sleep 0.5, echo tested > t]}
  exit: 0
  order: ["built", "tested", "published"]

- name: "An optional step dependency is awaited if present and dropped if filtered out"
  files:
    ".woodpecker.yaml": |
      steps:
        - {name: unit, image: mynah-test/box, commands: [sleep 0.5, echo unit done > u]}
        - {name: e2e, image: mynah-test/box, commands: [echo x], when: {event: tag}}
        - name: report
          image: mynah-test/box
          commands: [cat u]
          depends_on:
            - {name: unit, optional: true}
            - {name: e2e, optional: true}
  exit: 0
  prints: ["unit done"]
  steps: {"woodpecker/e2e": "skipped", "woodpecker/report": "success"}

- name: "Workflows wait for their dependencies but do not share files"
  files:
    ".woodpecker/a-deploy.yaml": |
      depends_on: [z-build]
      steps: [{name: s, image: mynah-test/box, commands: [test ! -e artifact, echo fresh workspace]}]
    ".woodpecker/z-build.yaml": |
      steps: [{name: s, image: mynah-test/box, commands: [touch artifact, sleep 0.5, echo built]}]
  exit: 0
  order: ["built", "fresh workspace"]
  workflows: {"a-deploy": "success", "z-build": "success"}

- name: "After a failed workflow only those asking for failure run"
  files:
    ".woodpecker/build.yaml": |
      steps: [{name: s, image: mynah-test/box, commands: [exit 1]}]
    ".woodpecker/deploy.yaml": |
      depends_on: [build]
      steps: [{name: s, image: mynah-test/box, commands: [echo deployed]}]
    ".woodpecker/always.yaml": |
      depends_on: [build]
      runs_on: [success, failure]
      steps: [{name: s, image: mynah-test/box, commands: [echo x]}]
    ".woodpecker/by-status.yaml": |
      depends_on: [build]
      when:
        - status: [success, failure]
      steps: [{name: s, image: mynah-test/box, commands: [echo x]}]
    ".woodpecker/unrelated.yaml": |
      steps: [{name: s, image: mynah-test/box, commands: [echo x]}]
  exit: 1
  never: ["deployed"]
  workflows: {"build": "failure", "deploy": "skipped", "always": "success", "by-status": "success", "unrelated": "success"}

- name: "A filtered-out workflow takes its dependants with it unless the dependency is optional"
  files:
    ".woodpecker/docs.yaml": |
      when: {event: tag}
      steps: [{name: s, image: mynah-test/box, commands: [echo docs ran]}]
    ".woodpecker/required.yaml": |
      depends_on: [docs]
      steps: [{name: s, image: mynah-test/box, commands: [echo required ran]}]
    ".woodpecker/optional.yaml": |
      depends_on:
        - name: docs
          optional: true
      steps: [{name: s, image: mynah-test/box, commands: [echo optional ran]}]
  exit: 0
  prints: ["optional ran"]
  never: ["docs ran", "required ran"]
  workflows: {"optional": "success", "required": "skipped"}

- name: "Labels, concurrency and options for other backends do not hold up a local run"
  files:
    ".woodpecker.yaml": |
      labels:
        location: europe
        hostname: ''
      concurrency:
        limit: 1
        group: deploy-${CI_COMMIT_BRANCH}
      steps:
        - name: s
          image: mynah-test/box
          pull: false
          commands: [echo ran here]
          backend_options:
            kubernetes:
              nodeSelector: {disk: ssd}
  exit: 0
  prints: ["ran here"]

# ---- Plugins and secrets ----

- name: "Settings become upper-case PLUGIN_ variables"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: plugin
          image: mynah-test/box-env
          settings:
            message: Hello World
            retry_count: 3
            myValue: camel
            dry-run: true
            from.address: dotted
            tag: ${CI_COMMIT_TAG##v}
  args: ["--event", "tag", "--tag", "v1.4.0"]
  exit: 0
  prints: ["PLUGIN_MESSAGE=Hello World", "PLUGIN_RETRY_COUNT=3", "PLUGIN_MYVALUE=camel", "PLUGIN_DRY_RUN=true", "PLUGIN_FROM_ADDRESS=dotted", "PLUGIN_TAG=1.4.0"]

- name: "Lists of scalars are comma-joined and anything nested is JSON with sorted keys"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: plugin
          image: mynah-test/box-env
          settings:
            tags: [latest, 2, true]
            config:
              tls: false
              retries: 3
              hosts: [a, b]
            logins:
              - registry: one
                id: "7"
              - registry: two
  exit: 0
  prints: ["PLUGIN_TAGS=latest,2,true", "PLUGIN_CONFIG={\"hosts\":[\"a\",\"b\"],\"retries\":3,\"tls\":false}", "PLUGIN_LOGINS=[{\"id\":\"7\",\"registry\":\"one\"},{\"registry\":\"two\"}]"]

- name: "Plugins get the built-in variables and their DRONE_ aliases"
  files:
    ".woodpecker.yaml": |
      steps: [{name: plugin, image: mynah-test/box-env}]
  args: ["--branch", "dev", "--author", "ada"]
  exit: 0
  prints: ["CI_REPO=acme/app", "CI_STEP_TYPE=plugin", "DRONE_REPO=acme/app", "DRONE_BRANCH=dev", "DRONE_REPO_BRANCH=main", "DRONE_BUILD_EVENT=push", "DRONE_COMMIT_AUTHOR=ada", "DRONE_BUILD_STATUS=success"]

- name: "Under .woodpecker a step may have both settings and environment"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: plugin
          image: mynah-test/box-env
          settings: {mode: fast}
          environment: {EXTRA: here}
  exit: 0
  prints: ["PLUGIN_MODE=fast", "EXTRA=here"]

- name: "from_secret fills a variable in that step only, ignoring case, and the log is masked"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: use
          image: mynah-test/box
          environment:
            TOKEN:
              from_secret: API_Token
          commands:
            - echo "length $${#TOKEN}"
            - echo "token is $TOKEN ok"
        - name: other
          image: mynah-test/box
          commands:
            - echo "other step [$TOKEN] [$API_TOKEN$api_token]"
  args: ["--secret", "api_token=plum-7731-kiwi"]
  exit: 0
  prints: ["length 14", "token is ******** ok", "other step [] []"]
  hides: ["plum-7731-kiwi"]

- name: "from_secret works in settings, also nested"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: plugin
          image: mynah-test/box-env
          settings:
            password:
              from_secret: pw
            logins:
              - user: ada
                password:
                  from_secret: pw
  args: ["--secret", "pw=fig-2209-lime"]
  exit: 0
  prints: ["PLUGIN_PASSWORD=********", "PLUGIN_LOGINS=[{\"password\":\"********\",\"user\":\"ada\"}]"]
  hides: ["fig-2209-lime"]

# ---- Services and trust ----

- name: "A service is reachable by name and is stopped when the steps end"
  files:
    ".woodpecker.yaml": |
      services:
        - name: web
          image: mynah-test/box
          ports: [8080, 5353/udp]
          environment:
            GREETING: hello
          commands:
            - mkdir /www
            - echo "served $GREETING" > /www/index.html
            - httpd -f -p 8080 -h /www
      steps:
        - name: fetch
          image: mynah-test/box
          commands:
            - for i in $(seq 40); do wget -q -Y off -O - http://web:8080/ && break; sleep 0.1; done
  exit: 0
  prints: ["served hello"]
  workflows: {"woodpecker": "success"}

- name: "A detached step starts in its turn and keeps running beside later steps"
  files:
    ".woodpecker.yaml": |
      steps:
        - {name: prepare, image: mynah-test/box, commands: [mkdir site, echo made earlier > site/index.html]}
        - {name: server, image: mynah-test/box, detach: true, commands: [httpd -f -p 8080 -h site]}
        - name: fetch
          image: mynah-test/box
          commands:
            - for i in $(seq 40); do wget -q -Y off -O - http://server:8080/ && break; sleep 0.1; done
  exit: 0
  prints: ["made earlier"]
  workflows: {"woodpecker": "success"}

- name: "A trusted repository can mount a host folder, also read-only"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: write
          image: mynah-test/box
          volumes: ["/tmp/mynah-acceptance-volume:/out"]
          commands: [echo through the host > /out/note]
        - name: read
          image: mynah-test/box
          volumes: ["/tmp/mynah-acceptance-volume:/in:ro"]
          commands:
            - cat /in/note
            - touch /in/other || echo read only
  args: ["--trusted"]
  exit: 0
  prints: ["through the host", "read only"]

# ---- Woodpecker 2 syntax ----

- name: "pipeline, platform and branches still work, with a deprecation warning"
  files:
    ".woodpecker/old.yaml": |
      platform: linux/amd64
      branches: [main, 'release/*']
      pipeline:
        build: {image: mynah-test/box, commands: [echo old syntax ran]}
    ".woodpecker/other.yaml": |
      branches:
        exclude: main
      pipeline:
        build: {image: mynah-test/box, commands: [echo wrong branch]}
  exit: 0
  prints: ["old syntax ran"]
  never: ["wrong branch"]
  stderr: ["deprecat"]

- name: "The environment list and the secrets list still work"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: old
          image: mynah-test/box
          environment:
            - DATABASE=test
            - OPTIONS=a=b c
          secrets: [docker_user, DOCKER_PASS]
          commands:
            - echo "$DATABASE|$OPTIONS"
            - echo "$${#docker_user} $${#DOCKER_USER} $${#DOCKER_PASS}"
  args: ["--secret", "docker_user=pear-5150", "--secret", "docker_pass=date-90210-nut"]
  exit: 0
  prints: ["test|a=b c", "9 9 14"]
  hides: ["pear-5150", "date-90210-nut"]
  stderr: ["deprecat"]

- name: "Neighbouring steps of one group run in parallel"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: left
          group: pair
          image: mynah-test/box
          commands:
            - touch left
            - for i in $(seq 40); do test -e right && break; sleep 0.1; done
            - test -e right && echo left met right
        - name: right
          group: pair
          image: mynah-test/box
          commands:
            - touch right
            - for i in $(seq 40); do test -e left && break; sleep 0.1; done
            - test -e left && echo right met left
        - {name: after, image: mynah-test/box, commands: [echo after both]}
  exit: 0
  prints: ["left met right", "right met left"]
  order: ["left met right", "after both"]

- name: "The environment filter and event excludes still work on a deployment"
  files:
    ".woodpecker.yaml": |
      steps:
        prod: {image: mynah-test/box, commands: ['echo to $CI_PIPELINE_DEPLOY_TARGET'], when: {event: deployment, environment: production}}
        staging: {image: mynah-test/box, commands: [echo x], when: {event: deployment, environment: staging}}
        not-deploy: {image: mynah-test/box, commands: [echo x], when: {event: {exclude: [deployment]}}}
        not-push: {image: mynah-test/box, commands: [echo x], when: {event: {exclude: push}}}
  args: ["--event", "deployment", "--deploy-target", "production"]
  exit: 0
  prints: ["to production"]
  steps: {"woodpecker/prod": "success", "woodpecker/staging": "skipped", "woodpecker/not-deploy": "skipped", "woodpecker/not-push": "success"}

# ---- Warnings and refusals ----

- name: "An unknown key in an otherwise valid file draws a warning"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: s
          image: mynah-test/box
          flavour: vanilla
          commands: [echo still ran]
  exit: 0
  prints: ["still ran"]
  stderr: ["flavour"]

- name: "An unknown key written in place of image is refused with its position"
  files:
    ".woodpecker.yaml": |
      steps:
        - {name: first, image: mynah-test/box, commands: [echo first ran]}
        - name: second
          imgae: mynah-test/box
          commands: [echo x]
  exit: 2
  never: ["first ran"]
  stderr: ["imgae", "\\.woodpecker\\.yaml:[34]\\b"]

- name: "A cycle among steps is refused"
  files:
    ".woodpecker.yaml": |
      steps:
        - {name: free, image: mynah-test/box, commands: [echo free ran]}
        - {name: chicken, image: mynah-test/box, depends_on: [egg], commands: [echo x]}
        - {name: egg, image: mynah-test/box, depends_on: [chicken], commands: [echo x]}
  exit: 2
  never: ["free ran"]
  stderr: ["chicken", "egg"]

- name: "A dependency on an unknown step is refused"
  files:
    ".woodpecker.yaml": |
      steps:
        - {name: build, image: mynah-test/box, commands: [echo built]}
        - {name: test, image: mynah-test/box, depends_on: [biuld], commands: [echo x]}
  exit: 2
  never: ["built"]
  stderr: ["biuld"]

- name: "A missing secret is refused before anything runs"
  files:
    ".woodpecker.yaml": |
      steps:
        - {name: first, image: mynah-test/box, commands: [echo first ran]}
        - name: deploy
          image: mynah-test/box-env
          settings:
            key: {from_secret: deploy_key}
  exit: 2
  never: ["first ran"]
  stderr: ["deploy_key"]

- name: "A malformed expression is refused"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: s
          image: mynah-test/box
          commands: [echo ran]
          when:
            - evaluate: 'CI_COMMIT_BRANCH == "main" &&'
  exit: 2
  never: ["ran"]
  stderr: ["\\.woodpecker\\.yaml", "evaluate|expression|CI_COMMIT_BRANCH"]

- name: "An unclosed substitution is refused"
  files:
    ".woodpecker.yaml": |
      steps:
        - name: s
          image: mynah-test/box
          commands:
            - echo ${CI_REPO
  exit: 2
  stderr: ["\\.woodpecker\\.yaml:5\\b"]

- name: "commands together with settings is refused"
  files:
    ".woodpecker.yaml": |
      steps:
        - {name: s, image: mynah-test/box, commands: [echo ran], settings: {mode: fast}}
  exit: 2
  never: ["ran"]
  stderr: ["commands", "settings"]

- name: "Volumes are refused without trust"
  files:
    ".woodpecker.yaml": |
      steps:
        - {name: s, image: mynah-test/box, commands: [echo ran], volumes: ["/tmp/mynah-acceptance-volume:/data"]}
  exit: 2
  never: ["ran"]
  stderr: ["volumes"]

- name: "A privileged service is refused without trust"
  files:
    ".woodpecker.yaml": |
      services:
        - {name: helper, image: mynah-test/box, privileged: true, commands: [sleep 1]}
      steps: [{name: s, image: mynah-test/box, commands: [echo ran]}]
  exit: 2
  never: ["ran"]
  stderr: ["privileged"]

- name: "A duplicate key in one file refuses the whole pipeline"
  files:
    ".woodpecker/good.yaml": |
      steps: [{name: s, image: mynah-test/box, commands: [echo good ran]}]
    ".woodpecker/bad.yaml": |
      steps:
        - name: s
          image: mynah-test/box
          commands: [echo x]
          image: mynah-test/box:2
  exit: 2
  never: ["good ran"]
  stderr: ["image", "bad\\.yaml:[35]\\b"]

# ---- Crow ----

- name: "Crow files win over Woodpecker files and run under /crow"
  files:
    ".crow.yaml": |
      steps:
        - name: s
          image: mynah-test/box
          commands:
            - echo "$CI $CI_SYSTEM_NAME"
            - case "$(pwd)" in /crow/src*/acme/app) echo crow layout;; esac
    ".woodpecker/build.yaml": |
      steps: [{name: s, image: mynah-test/box, commands: [echo from woodpecker]}]
  exit: 0
  prints: ["crow crow", "crow layout"]
  never: ["from woodpecker"]
  workflows: {"crow": "success"}

- name: "Crow's name key renames a workflow, and depends_on accepts that name"
  files:
    ".crow/build.yaml": |
      name: Compile all
      steps: [{name: s, image: mynah-test/box, commands: [sleep 0.5, 'echo I am $CI_WORKFLOW_NAME']}]
    ".crow/after.yaml": |
      depends_on: [Compile all]
      steps: [{name: s, image: mynah-test/box, commands: ['echo I am $CI_WORKFLOW_NAME']}]
  exit: 0
  order: ["I am Compile all", "I am after"]

- name: "Crow's matrix NAME beats name, and both take matrix variables"
  files:
    ".crow/deploy.yaml": |
      name: general-${STAGE}
      matrix:
        include:
          - STAGE: dev
            NAME: special-${STAGE}
          - STAGE: prod
      steps:
        - name: s
          image: mynah-test/box
          commands:
            - echo "$STAGE is $CI_WORKFLOW_NAME"
  exit: 0
  prints: ["dev is special-dev", "prod is general-prod"]

- name: "Crow tells a merged pull request from a closed one"
  files:
    ".crow/pr.yaml": |
      steps:
        merged: {image: mynah-test/box, commands: ['echo $CI_PIPELINE_EVENT'], when: {event: pull_request_merged}}
        closed: {image: mynah-test/box, commands: [echo x], when: {event: pull_request_closed}}
        edited: {image: mynah-test/box, commands: [echo x], when: {event: [pull_request, pull_request_edited]}}
  args: ["--event", "pull_request_merged", "--pull-request", "5", "--branch", "topic", "--target-branch", "main"]
  exit: 0
  prints: ["pull_request_merged"]
  steps: {"pr/merged": "success", "pr/closed": "skipped", "pr/edited": "skipped"}

- name: "Crow settings hold JSON lists when the list is nested or holds objects"
  files:
    ".crow/plugin.yaml": |
      steps:
        - name: s
          image: mynah-test/box-env
          settings:
            servers:
              - host: a
              - host: b
            deploy:
              targets: [production, staging]
  exit: 0
  prints: ["PLUGIN_SERVERS=[{\"host\":\"a\"},{\"host\":\"b\"}]", "PLUGIN_DEPLOY={\"targets\":[\"production\",\"staging\"]}"]

- name: "Crow comma-joins a flat list and keeps numbers in JSON unquoted"
  files:
    ".crow/plugin.yaml": |
      steps:
        - name: s
          image: mynah-test/box-env
          settings:
            targets: [production, staging]
            config: {retries: 3, timeout: 30}
  exit: 0
  prints: ["PLUGIN_TARGETS=production,staging", "PLUGIN_CONFIG={\"retries\":3,\"timeout\":30}"]

- name: "Crow refuses environment on a step with settings"
  files:
    ".crow/plugin.yaml": |
      steps:
        - name: s
          image: mynah-test/box-env
          settings: {mode: fast}
          environment: {EXTRA: here}
  exit: 2
  never: ["PLUGIN_MODE=fast"]
  stderr: ["environment"]

- name: "Crow's variables map feeds substitution but cannot replace built-in variables"
  files:
    ".crow/build.yaml": |
      variables:
        BOX: "2"
        REGION:
          description: where to deploy
          default: eu
        CI_REPO: not/this
      steps:
        - name: s
          image: mynah-test/box:${BOX}
          commands:
            - echo "${BOX} ${REGION} ${CI_REPO}"
  exit: 0
  prints: ["2 eu acme/app"]

- name: "In Crow a failure skips only the steps that depend on it"
  files:
    ".crow/build.yaml": |
      steps:
        - {name: bad, image: mynah-test/box, depends_on: [clone], commands: [exit 1]}
        - {name: good, image: mynah-test/box, depends_on: [clone], commands: [sleep 1]}
        - {name: after-bad, image: mynah-test/box, depends_on: [bad], commands: [echo x]}
        - {name: after-good, image: mynah-test/box, depends_on: [good], commands: [echo x]}
  exit: 1
  steps: {"build/bad": "failure", "build/after-bad": "skipped", "build/after-good": "success"}

local lib = import 'steps.libsonnet';

// Try it with: mynah run examples/crow --tag v1.0.0 --secret token=not-a-real-one
{
  depends_on: ['package'],
  when: [{ event: 'tag' }],
  approval: { required: true },
  steps: [
    lib.shell('publish', ['echo "publishing $CI_COMMIT_TAG with the token $TOKEN:" dist/*']) + {
      environment: { TOKEN: { from_secret: 'token' } },
    },
  ],
}

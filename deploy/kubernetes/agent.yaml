# An agent that runs its workflows as pods. Whoever may create pods can read their namespace's Secrets, so the pods go
# to "mynah-builds", apart from the agent and the servers. docs/guides/install.md has the commands.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: mynah-agent
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: mynah-agent
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: mynah-agent}
  template:
    metadata:
      labels: {app.kubernetes.io/name: mynah-agent}
    spec:
      serviceAccountName: mynah-agent
      # An agent that is told to stop lets its workflows end first.
      terminationGracePeriodSeconds: 3600
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10000
        runAsGroup: 10000
      containers:
        - name: agent
          image: mynah
          args: [agent, --backend, kubernetes, --backend-k8s-namespace, mynah-builds]
          env:
            - {name: MYNAH_SERVER, value: "http://mynah-server:8000"}
            - {name: MYNAH_CAPACITY, value: "8"}
            - name: MYNAH_AGENT_SECRET
              valueFrom:
                secretKeyRef: {name: mynah, key: MYNAH_AGENT_SECRET}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /var/lib/mynah}
      volumes:
        - {name: data, emptyDir: {}}

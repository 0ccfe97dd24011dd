# An agent that runs its workflows as pods beside itself. Apply rbac.yaml first, name an image that has the release on
# its PATH with git and /bin/sh, and give it the server's secret:
#   kubectl create secret generic mynah-agent -n mynah --from-file=secret=FILE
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
      containers:
        - name: agent
          image: registry.example.com/mynah
          command: [mynah, agent, --backend, kubernetes, --data, /data]
          env:
            - {name: MYNAH_SERVER, value: "https://ci.example.com"}
            - {name: MYNAH_CAPACITY, value: "8"}
            - name: MYNAH_AGENT_SECRET
              valueFrom:
                secretKeyRef: {name: mynah-agent, key: secret}
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - {name: data, emptyDir: {}}

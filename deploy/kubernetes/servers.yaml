# Two equal servers on a PostgreSQL of yours. They need the Secret "mynah", which docs/guides/install.md makes.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: mynah
spec:
  # Logs, caches, artifacts and git. Both servers write to it, and lock files in it.
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 50Gi}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: mynah-server
spec:
  replicas: 2
  # Only servers of one version are meant to run together. Agents keep their steps running meanwhile.
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/name: mynah-server}
  template:
    metadata:
      labels: {app.kubernetes.io/name: mynah-server}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10000
        runAsGroup: 10000
        fsGroup: 10000
        fsGroupChangePolicy: OnRootMismatch
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: mynah-server}
      containers:
        - name: server
          image: mynah
          args: [server, --no-agent, --storage, /storage]
          envFrom:
            - secretRef: {name: mynah}
          ports:
            - {name: http, containerPort: 8000}
          # No probe for liveness asks /healthz: it fails while PostgreSQL is away, which a restart would not mend.
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 5
          resources:
            requests: {cpu: 100m, memory: 256Mi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: storage, mountPath: /storage}
            - {name: scratch, mountPath: /var/lib/mynah}
      volumes:
        - name: storage
          persistentVolumeClaim: {claimName: mynah}
        - {name: scratch, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: mynah-server
spec:
  selector: {app.kubernetes.io/name: mynah-server}
  ports:
    - {name: http, port: 8000, targetPort: http}

# All that the Kubernetes backend needs, in the namespace where pods go:
#   kubectl create namespace mynah && kubectl apply -n mynah -f rbac.yaml
apiVersion: v1
kind: ServiceAccount
metadata:
  name: mynah-agent
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: mynah-agent
rules:
  # A pod for each workflow. A patch starts or stops a step, and renews the pod's heartbeat.
  - apiGroups: [""]
    resources: [pods]
    verbs: [create, list, watch, patch, delete]
  - apiGroups: [""]
    resources: [pods/log]
    verbs: [get]
  # Files, readiness checks and Agola's steps. A WebSocket opens with "get"; newer servers ask for "create" as well.
  - apiGroups: [""]
    resources: [pods/exec]
    verbs: [get, create]
  # A step's variables, and a workflow's registry credentials. None is ever read.
  - apiGroups: [""]
    resources: [secrets]
    verbs: [create, delete]
  # Why a volume cannot be mounted.
  - apiGroups: [""]
    resources: [events]
    verbs: [list]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: mynah-agent
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: mynah-agent
subjects:
  - kind: ServiceAccount
    name: mynah-agent

apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/component: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/component: worker }
    spec:
      # --drain, and ten seconds to hand back what is still running.
      terminationGracePeriodSeconds: 30
      containers:
        - name: snellgrid
          image: snellgrid
          args: [worker, --drain, '20']
          # A worker starts one thread for each CPU of its limit.
          resources:
            requests: { cpu: '2', memory: 2Gi }
            limits: { cpu: '2', memory: 4Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: worker
spec:
  maxUnavailable: 25%
  selector:
    matchLabels: { app.kubernetes.io/component: worker }

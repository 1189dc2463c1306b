apiVersion: apps/v1
kind: Deployment
metadata:
  name: coordinator
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/component: coordinator }
  template:
    metadata:
      labels: { app.kubernetes.io/component: coordinator }
    spec:
      terminationGracePeriodSeconds: 15
      containers:
        - name: snellgrid
          image: snellgrid
          args: [coordinator, --listen, '0.0.0.0:7450']
          ports:
            - { name: grpc, containerPort: 7450 }
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 4Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: coordinator
spec:
  selector: { app.kubernetes.io/component: coordinator }
  ports:
    - { name: grpc, port: 7450, targetPort: grpc }
    - { name: http, port: 7451, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: coordinator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: coordinator }

"""The label formats of an image set: COCO's masks, YOLO, and point clouds."""

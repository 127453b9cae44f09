{"patcher": {
  "fileversion": 1,
  "rect": [100, 100, 620, 280],
  "boxes": [
    {"box": {"id": "obj-1", "maxclass": "comment", "text": "Moves source 0. Click from top to bottom. Metres: x to the right, y to the front, z up.", "numinlets": 1, "numoutlets": 0, "patching_rect": [30, 20, 520, 22]}},
    {"box": {"id": "obj-2", "maxclass": "message", "text": "/WONDER/source/activate 0", "numinlets": 2, "numoutlets": 1, "patching_rect": [30, 60, 180, 22]}},
    {"box": {"id": "obj-3", "maxclass": "message", "text": "/WONDER/source/position3D 0 -2. -1. 2.", "numinlets": 2, "numoutlets": 1, "patching_rect": [60, 100, 250, 22]}},
    {"box": {"id": "obj-4", "maxclass": "message", "text": "/WONDER/source/position3D 0 2. -1. 2. 1.", "numinlets": 2, "numoutlets": 1, "patching_rect": [90, 140, 260, 22]}},
    {"box": {"id": "obj-5", "maxclass": "comment", "text": "One more number: a glide of 1 s", "numinlets": 1, "numoutlets": 0, "patching_rect": [360, 140, 200, 22]}},
    {"box": {"id": "obj-6", "maxclass": "newobj", "text": "udpsend 127.0.0.1 58100", "numinlets": 1, "numoutlets": 0, "patching_rect": [30, 200, 170, 22]}}
  ],
  "lines": [
    {"patchline": {"source": ["obj-2", 0], "destination": ["obj-6", 0]}},
    {"patchline": {"source": ["obj-3", 0], "destination": ["obj-6", 0]}},
    {"patchline": {"source": ["obj-4", 0], "destination": ["obj-6", 0]}}
  ]
}}

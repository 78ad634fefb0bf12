name: lod-compact4-3d
description: Locally one-dimensional compact sweeps for waves in space; the same declaration, since it counts the axes
extends: lod-compact4-2d

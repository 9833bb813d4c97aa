// For the passes in which a workgroup takes one tile.
#include "binned_layout.glsl"

layout(local_size_x = 8, local_size_x_id = WORKGROUP_SIZE_ID) in;

struct Tile {
    uint number;
    uvec2 origin;
    uint firstEntry;
    uint entryCount;
};

// Returns false if this workgroup lies below the last row of tiles.
bool findTile(out Tile tile) {
    uvec2 place = uvec2(gl_WorkGroupID.x, gl_WorkGroupID.y * ROW_SLICES + gl_WorkGroupID.z);
    tile.number = min(place.y, bins.tiles.y - 1) * bins.tiles.x + place.x;
    tile.origin = bins.origin + TILE_SIDE * place;
    uint start = geometry[bins.startsAt + tile.number];
    tile.firstEntry = start - geometry[FIRST_ENTRY];
    tile.entryCount = geometry[bins.startsAt + tile.number + 1] - start;
    return place.y < bins.tiles.y;
}

bool isInRound(Tile tile) {
    return tile.number >= geometry[FIRST_TILE] && tile.number < geometry[END_TILE];
}

// Where the tile's selections begin. Each tile has room for one more than its share.
uint selectionsOf(Tile tile) {
    return bins.selectionsAt + (tile.firstEntry / 32 + tile.number) * MAX_BLOCKS;
}

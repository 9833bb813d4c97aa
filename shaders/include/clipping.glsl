// Clip planes, tested at each sample. It needs sort_depth.glsl.

const uint ALL_SAMPLES = (1u << SAMPLES) - 1u;

// A bit for each sample that four planes keep. In an entry with PER_SAMPLE, all bits or none.
uint samplesKeptBy(vec4 distances, vec4 kept) {
    bool isDropped = any(equal(kept, vec4(0.0)));
    if (SAMPLES == 1) return isDropped || any(lessThan(distances, vec4(0.0))) ? 0u : ALL_SAMPLES;
    // Divided by w, a distance is linear on the screen. It keeps its sign wherever the primitive is.
    vec4 linear = distances / (SCREEN_SPACE || frame.orthographic ? 1.0 : -viewPosition().z);
    mat2x4 slopes = mat2x4(dFdx(linear), dFdy(linear));
#ifdef PER_SAMPLE
    uint mask = any(lessThan(linear + slopes * ownSampleOffset(), vec4(0.0))) ? 0u : ALL_SAMPLES;
#else
    uint mask = 0;
    for (uint number = 0; number < SAMPLES; number++) {
        mask |= uint(!any(lessThan(linear + slopes * sampleOffset(number, SAMPLES), vec4(0.0)))) << number;
    }
    mask &= gl_SampleMaskIn[0];
#endif
    return isDropped ? 0u : mask;
}

uint unclippedSamples() {
    uint mask = ALL_SAMPLES;
    if (CLIP_PLANES > 0) mask &= samplesKeptBy(CENTERED(firstClipDistances), keptByFirstPlanes);
    if (CLIP_PLANES > 4) mask &= samplesKeptBy(CENTERED(lastClipDistances), keptByLastPlanes);
    return mask;
}

/**
 * Finds the groups in data: {@code Scout} walks the path roughly, {@code Ranking} weighs the answers that its levels
 * offer, and {@code Terrain} gives the strays to the nearest cluster. Start with {@code Ranking}.
 */
@NullMarked
package dev.sluice.find;

import org.jspecify.annotations.NullMarked;

/** The public Kafka client: start at {@link dev.sluice.client.SluiceClient}. */
@NullMarked
package dev.sluice.client;

import org.jspecify.annotations.NullMarked;

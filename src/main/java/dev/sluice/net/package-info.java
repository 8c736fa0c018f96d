/** What the users of Kafka share: whether a broker listens, and the names of record headers. */
@NullMarked
package dev.sluice.net;

import org.jspecify.annotations.NullMarked;

/** What can be told of a server without speaking its protocol. */
@NullMarked
package dev.sluice.net;

import org.jspecify.annotations.NullMarked;

(** The algebra of Theorem A: steps 4 and 5 of docs/proofs/improvement.md, in its letters. *)

From Gaffke Require Export PValue.

Lemma K_repeat B m : 1 <= B -> K (repeat B m) = 1 / B ^ m.
Proof. intros. now rewrite K_upper, product_repeat by now apply Forall_repeat. Qed.

Lemma G_ray s B m : s < 1 < B -> G (s :: repeat B m) = chance s B ^ m.
Proof.
  intros H. induction m as [|m IH]; simpl; [apply G_all_low; constructor; auto; lra|].
  rewrite G_average, IH, G_all_high; try lra. apply Forall_repeat. lra.
Qed.

Lemma K_ray s B m : s < 1 < B -> s * K (s :: repeat B m) = 1 / B ^ m - (1 - s) * chance s B ^ m.
Proof. intros. rewrite K_first, G_ray, K_repeat; lra. Qed.

Section Corner.
  Context (m : nat) (a B : R) (HB : 1 < B) (Ha : (B + 2) / (2 * B + 1) <= a < 1).
  Let k s := K (s :: repeat B m).
  Let u := 1 / B ^ m.
  Let z := (B + 1) / (2 * B).
  Let rho := k a / k z.
  Let lambda := chance a (a * B) / chance z (rho * (a * B)).

  Lemma corner_cap_unfolded : corner_cap (S m) a B = u + lambda * (k z - u).
  Proof. unfold corner_cap. now replace (S m - 1)%nat with m by lia. Qed.

  Lemma corner_order : 1 / 2 < z < a /\ 1 < z * B /\ 1 < a * B.
  Proof.
    assert (z < (B + 2) / (2 * B + 1)) by (apply div_lt_div; lra). assert (1 / 2 < z) by (apply lt_div; lra).
    assert (z * B = (B + 1) / 2) by (unfold z; field; lra). repeat split; nra.
  Qed.

  Lemma corner_ratio : rho * k z = k a /\ z <= rho * a /\ 0 < rho <= 1.
  Proof.
    destruct corner_order as [Hz _]. assert (0 < k z) by apply K_range.
    assert (Hrho : rho * k z = k a) by now apply div_mul.
    assert (k a <= k z) by (apply K_antitone; lra). assert (z * k z <= a * k a) by (apply K_scaling; lra).
    assert (z <= rho * a) by (apply Rmult_le_reg_r with (k z); nra). repeat split; nra.
  Qed.

  (** Step 4: the high atom is at most lambda times as likely as under the comparison law on {z, rho b}. *)
  Lemma corner_share y b : a <= y < 1 -> a * B <= b ->
    1 < rho * b <= b /\ chance y b <= lambda * chance z (rho * b).
  Proof.
    intros Hy Hb. destruct corner_order as (Hz & HzB & HaB), corner_ratio as (_ & Hrho & Hrange).
    assert (1 < rho * (a * B)) by nra. assert (1 < rho * b <= b) by nra. split; [easy|].
    apply Rle_trans with (chance a b); [apply chance_antitone; lra|].
    replace (lambda * chance z (rho * b)) with ((1 - a) * (rho * (a * B) - z) / ((a * B - a) * (rho * b - z)))
      by (unfold lambda, chance; field; lra).
    apply div_le_div; [lra | apply Rmult_lt_0_compat; lra|].
    assert (0 <= (1 - a) * ((b - a * B) * (rho * a - z))) by (repeat apply Rmult_le_pos; lra). lra.
  Qed.

  Lemma corner_weight : 0 <= lambda <= 1 /\ 0 < u <= k z.
  Proof.
    destruct corner_order as (Hz & HzB & HaB). destruct (corner_share a (a * B)) as [Hc _]; [lra..|].
    pose proof (chance_range a (a * B)). pose proof (chance_range z (rho * (a * B))).
    assert (chance a (a * B) <= chance z (rho * (a * B))) by (apply chance_antitone; lra).
    split; [split; [apply le_div | apply div_le]; lra|].
    unfold u. rewrite <- K_repeat, <- K_neutral by lra. split; [apply K_range | apply K_antitone; lra].
  Qed.

  (** Step 5. *)
  Lemma corner_cap_below : (1 <= m)%nat -> corner_cap (S m) a B < k a.
  Proof.
    intros Hm. rewrite corner_cap_unfolded.
    destruct corner_order as (Hz & HzB & HaB), corner_ratio as (Hrho & _).
    destruct (corner_share a (a * B)) as [Hc _]; [lra..|]. assert (Hkz : 0 < k z) by apply K_range.
    pose proof (K_ray a B m ltac:(lra)) as Hka. pose proof (K_ray z B m ltac:(lra)) as Hkz'.
    fold (k a) (k z) u in Hka, Hkz'.
    assert (Hp : 0 < chance a B < chance z B) by (split; [apply chance_range | apply div_lt_div]; nra).
    assert (Hfirst : chance a B * (a * B - 1) <= chance z B * (z * B - 1)).
    { replace (chance z B * (z * B - 1)) with ((B - 1) / (2 * (2 * B + 1))) by (unfold chance, z; field; nra).
      replace (chance a B * (a * B - 1)) with ((1 - a) * (a * B - 1) / (B - a)) by (unfold chance; field; lra).
      apply div_le_div; [lra..|]. pose proof (div_mul (B + 2) (2 * B + 1)).
      assert (B + 2 <= a * (2 * B + 1)) by (clear - Ha HB H; nra).
      assert (B + 1 <= a * (2 * B)) by lra.
      assert (0 <= (a * (2 * B + 1) - (B + 2)) * (a * (2 * B) - (B + 1))) by (apply Rmult_le_pos; lra). lra. }
    assert (Hq : 0 < chance a B ^ m < chance z B ^ m /\ chance a B ^ m * (a * B - 1) <= chance z B ^ m * (z * B - 1)).
    { revert Hp Hfirst. generalize (chance a B) (chance z B). intros p p' Hp Hfirst. clearbody z.
      clear - Hm Hp Hfirst HaB.
      induction Hm as [|j _ [[]]]; simpl; [lra|]. assert (0 <= p ^ j * (a * B - 1)) by nra. repeat split; nra. }
    set (qa := chance a B ^ m) in *. set (qz := chance z B ^ m) in *. set (c := rho * (a * B)) in *.
    assert (Hcz : z * B < c).
    { assert ((1 - a) * qa < (1 - z) * qz) by (apply Rmult_le_0_lt_compat; lra).
      assert (z < rho * a) by (apply Rmult_lt_reg_r with (k z); [|rewrite <- Hrho in Hka]; lra).
      unfold c. rewrite <- Rmult_assoc. apply Rmult_lt_compat_r; lra. }
    assert (Hgap : k a - (u + lambda * (k z - u)) = chance a (a * B) * (qz * (c - 1) - qa * (a * B - 1))).
    { replace qa with ((u - a * k a) / (1 - a)) by (rewrite Hka; field; lra).
      replace qz with ((u - z * k z) / (1 - z)) by (rewrite Hkz'; field; lra).
      rewrite <- Hrho. unfold lambda, c, chance in *. field. lra. }
    apply (Rmult_lt_compat_l qz) in Hcz; [|lra].
    enough (0 < chance a (a * B) * (qz * (c - 1) - qa * (a * B - 1))) by lra.
    apply Rmult_lt_0_compat; [apply chance_range|]; lra.
  Qed.
End Corner.

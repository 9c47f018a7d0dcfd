(** The transfer inequality, which lets a new two-point input be inserted into a chain (see Chains.v).

    Vlassis and Thomas get the monotonicity of theta from log-concavity. Here it comes from an induction on mediants,
    which needs no analysis. *)

From Gaffke Require Export Knots.

Section NewInput.
  Context (l h : R) (Hlh : l < 1 < h).

  (** Where G(S) lies between its values with the new input high (0) and low (1). *)
  Definition theta (S : list R) : R := (G S - G (h :: S)) / (G (l :: S) - G (h :: S)).

  Lemma theta_spec S : G S = theta S * G (l :: S) + (1 - theta S) * G (h :: S).
  Proof. pose proof (G_crossing l h S Hlh). unfold theta. field. lra. Qed.

  Lemma theta_perm S S' : Permutation S S' -> theta S = theta S'.
  Proof. intros H. unfold theta. now rewrite !(G_skip_perm _ _ _ H), (G_perm _ _ H). Qed.

  Lemma theta_range S : 0 <= theta S <= 1.
  Proof.
    pose proof (G_crossing l h S Hlh). pose proof (G_antitone S l 1). pose proof (G_antitone S 1 h).
    rewrite G_neutral in *. split; [apply le_div | apply div_le]; lra.
  Qed.

  Lemma theta_all_low S : Forall (fun v => v <= 1) S -> theta S = 1.
  Proof.
    intros H. pose proof (G_below_one h S). unfold theta.
    rewrite (G_all_low S), (G_all_low (l :: S)) by (auto; constructor; auto; lra). field. lra.
  Qed.

  Lemma theta_all_high b S : 1 < b -> upper_orthant S -> theta (b :: S) = 0.
  Proof. intros. unfold theta. rewrite (G_all_high b), (G_all_high h); auto; try lra. constructor; auto; lra. Qed.

  Lemma theta_mediant a b S : a < 1 < b -> theta (b :: S) <= theta (a :: S) ->
    theta (b :: S) <= theta (a :: b :: S) <= theta (a :: S).
  Proof.
    intros Hab Horder. pose proof (theta_spec (a :: b :: S)) as H.
    rewrite !G_average_behind, (G_average a b), (theta_spec (a :: S)), (theta_spec (b :: S)) in H by lra.
    pose proof (G_crossing l h (a :: S) Hlh). pose proof (G_crossing l h (b :: S) Hlh).
    pose proof (chance_range a b Hab).
    set (u := chance a b * (G (l :: a :: S) - G (h :: a :: S))).
    set (v := (1 - chance a b) * (G (l :: b :: S) - G (h :: b :: S))).
    assert (Hu : 0 < u) by (unfold u; nra). assert (Hv : 0 < v) by (unfold v; nra).
    assert (Hmean : theta (a :: b :: S) * (u + v) = theta (a :: S) * u + theta (b :: S) * v) by (unfold u, v; lra).
    clearbody u v. clear - Hu Hv Hmean Horder. split; nra.
  Qed.

  Lemma theta_monotone S : forall a b, a < 1 < b -> theta (b :: S) <= theta (a :: S).
  Proof.
    induction S as [S IH] using shorter_ind. intros a b Hab. apply Rle_trans with (theta S).
    - destruct (pick_low S) as [(y & S' & Hy & HS)|]; [|rewrite theta_all_high by easy; apply theta_range].
      rewrite (theta_perm _ _ HS), (theta_perm (b :: S) (y :: b :: S')) by (rewrite HS; constructor).
      apply theta_mediant; [lra|]. apply IH; [apply (shorter _ _ _ HS) | lra].
    - destruct (pick_high S) as [(y & S' & Hy & HS)|].
      + rewrite (theta_perm _ _ HS), (theta_perm (a :: S) (a :: y :: S')) by auto.
        apply theta_mediant; [lra|]. apply IH; [apply (shorter _ _ _ HS) | lra].
      + rewrite (theta_all_low (a :: S)) by (constructor; auto; lra). apply theta_range.
  Qed.

  (** The identity for G, used twice, gives the fall of G(x, _, S) from a to b. *)
  Lemma G_fall x a b S :
    (x - 1) * (G (x :: a :: S) - G (x :: b :: S))
    = (1 - a) * (G (a :: S) - G (x :: a :: S)) + (b - 1) * (G (b :: S) - G (x :: b :: S)).
  Proof. pose proof (G_identity x a S). pose proof (G_identity x b S). lra. Qed.

  Theorem transfer a b S : a <= l -> 1 < b ->
    chance l h * (G (a :: S) - G (b :: S)) <= (1 - theta (b :: S)) * (G (h :: a :: S) - G (h :: b :: S)).
  Proof.
    intros Ha Hb. pose proof (theta_monotone S a b ltac:(lra)) as Horder.
    pose proof (G_crossing l h (a :: S) Hlh) as Hcross.
    pose proof (G_fall h a b S) as Hh. pose proof (G_fall l a b S) as Hl.
    rewrite (theta_spec (a :: S)), (theta_spec (b :: S)) in Hh, Hl |- *.
    set (s := theta (a :: S)) in *. set (t := theta (b :: S)) in *.
    assert (Hgain : 0 <= (l - a) * ((G (l :: a :: S) - G (h :: a :: S)) * (s - t))) by (apply Rmult_le_pos; nra).
    apply (f_equal (Rmult (1 - t))) in Hh. apply (f_equal (Rmult t)) in Hl.
    unfold chance, Rdiv. rewrite Rmult_assoc, (Rmult_comm (/ _)), <- Rmult_assoc. apply div_le; lra.
  Qed.
End NewInput.
